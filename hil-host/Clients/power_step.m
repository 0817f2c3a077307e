function capture = power_step()
    % Steps the active power of the virtual converter, and prints the rise time. Start `dcvoc bench` first.
    bench = DcvocBench();
    guard = onCleanup(@() bench.close());  % Also on an error, and on Ctrl-C.
    status = bench.request('status');
    assert(strcmp(status.board, 'virtual'), 'This example arms without asking, so it runs on a virtual device only.');

    bench.set('p_ref_pu', 0.5);
    bench.arm('power', 'ARM');
    bench.wait('running', 1);
    capture = bench.step(0.5, 'p_ref_pu', 0.8);

    step = capture.steps.p;
    fprintf('p went from %.2f to %.2f pu, with a rise time of %.4f s\n', step.initial, step.final, step.rise_s);
end
