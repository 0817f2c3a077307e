classdef DcvocBench < handle
    % A client of `dcvoc bench`, for MATLAB and Octave. It calls curl, which Windows, macOS and most of Linux have.
    %
    % It holds a lease, which every call renews. The converter stops at close(), or when no call has come for
    % timeout_s. So wait with wait(), and not with pause(), and close before you work on the results.

    properties (SetAccess = private)
        url
        lease = ''
    end

    properties (Access = private)
        % Whether the last call ended in an error, or in Ctrl-C.
        broken = false
    end

    methods
        function bench = DcvocBench(url, timeout_s)
            % The default url is $DCVOC_BENCH or the bench's usual one.
            if nargin < 1 || isempty(url), url = getenv('DCVOC_BENCH'); end
            if isempty(url), url = 'http://127.0.0.1:8450/'; end
            if nargin < 2, timeout_s = 1.5; end
            bench.url = regexprep(char(url), '/$', '');
            taken = bench.request('lease', struct('timeout_s', timeout_s));
            bench.lease = taken.id;
        end

        function close(bench)
            % Ramps the converter down, and ends the lease. After a call that failed or was interrupted, it stops at once.
            if ~isempty(bench.lease)
                try
                    if ~bench.broken, bench.request('stop/soft', struct()); end
                catch
                    % An older bench has no ramp. The end of the lease stops the converter.
                end
                id = bench.lease;
                bench.lease = '';
                bench.request('lease/end', struct('id', id));
            end
        end

        function set(bench, varargin)
            % Changes all of these, or none: set('kp', 40, 'filter.l_h', '8 mH').
            bench.request('set', pairs(varargin));
        end

        function arm(bench, mode, confirm)
            % arm('stream') starts HIL, and arm('power', 'ARM') real power.
            if nargin < 3, confirm = ''; end
            if isempty(bench.lease), error('dcvoc:closed', 'This DcvocBench is closed. Make a new one to arm.'); end
            bench.request('mode', struct('mode', mode));
            bench.request('arm', struct('mode', mode, 'confirm', confirm));
            status = bench.request('status');
            if strcmp(mode, 'power') && isfield(status, 'weak_protections') && ~isempty(status.weak_protections)
                warning('dcvoc:protection', 'Armed with real power, and %s.', strjoin(status.weak_protections(:)', '; '));
            end
        end

        function status = wait(bench, state, steady_s)
            % Returns once the state has come, and neither it nor a parameter has changed for steady_s.
            if nargin < 3, steady_s = 0; end
            status = bench.poll(steady_s + 30, 'wait', struct('state', state, 'steady_s', steady_s, 'timeout_s', 0.2));
        end

        function capture = step(bench, duration_s, varargin)
            % Captures p and q around a change of parameters: step(0.5, 'p_ref_pu', 0.8).
            bench.request('step', struct('set', pairs(varargin), 'duration_s', duration_s));
            capture = bench.capture(30 + 2 * duration_s);
        end

        function capture = capture(bench, timeout_s)
            % Waits for the scope. The result has t_s, a column for each signal, and steps.SIGNAL.rise_s.
            shot = bench.poll(timeout_s, 'capture?timeout_s=0.2');
            for n = 1:numel(shot.warnings), warning('dcvoc:capture', '%s', shot.warnings{n}); end
            channels = shot.capture.channels;
            capture.t_s = ((0:numel(channels(1).values) - 1)' - shot.capture.trigger_index) * shot.capture.step_s;
            for n = 1:numel(channels), capture.(channels(n).name) = channels(n).values; end
            capture.steps = shot.steps;
        end

        function answer = request(bench, route, body)
            % Any route of the API, such as 'grid': a POST if it has a body, and else a GET.
            bench.broken = true;
            file = tempname();
            command = sprintf('curl -sS --noproxy "*" --max-time 60 -w "%%{http_code}" -o "%s.out"', file);
            if nargin > 2
                fid = fopen([file '.in'], 'w');
                fwrite(fid, jsonencode(body));
                fclose(fid);
                command = sprintf('%s --data-binary "@%s.in"', command, file);
            end
            if ~isempty(bench.lease), command = sprintf('%s -H "Dcvoc-Lease: %s"', command, bench.lease); end
            % MATLAB on Linux would give curl its own libraries.
            if isunix(), command = ['env -u LD_LIBRARY_PATH ' command]; end
            [failed, code] = system(sprintf('%s "%s/api/v1/%s" 2>&1', command, bench.url, route));
            text = '';
            if ~failed && exist([file '.out'], 'file'), text = fileread([file '.out']); end
            for name = {[file '.in'], [file '.out']}
                if exist(name{1}, 'file'), delete(name{1}); end
            end
            if failed, error('dcvoc:silent', 'No answer from %s. Is `dcvoc bench` running there? %s', bench.url, code); end
            answer = [];
            if strncmp(text, '{', 1), answer = jsondecode(text); end
            if str2double(code) ~= 200
                if ~isfield(answer, 'error'), answer = struct('error', 'This is an older bench, or another program.'); end
                error(['dcvoc:http' strtrim(code)], '%s', answer.error);
            end
            bench.broken = false;
        end
    end

    methods (Access = private)
        function answer = poll(bench, timeout_s, varargin)
            % Many short waits, each of which renews the lease.
            started = tic();
            while true
                try
                    answer = bench.request(varargin{:});
                    return
                catch problem
                    if ~strcmp(problem.identifier, 'dcvoc:http504') || toc(started) > timeout_s, rethrow(problem); end
                end
            end
        end
    end
end

function values = pairs(list)
    % A struct could not hold a key with a dot. A Map takes no cell of "strings" as keys, only of 'characters'.
    if isempty(list) || mod(numel(list), 2), error('dcvoc:pairs', 'Give each key with its value, as in (''kp'', 40).'); end
    values = containers.Map(cellfun(@char, list(1:2:end), 'UniformOutput', false), list(2:2:end), 'UniformValues', false);
end
