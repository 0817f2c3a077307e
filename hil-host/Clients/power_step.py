"""Steps the active power of the virtual converter, and prints the rise time. Start `dcvoc bench` first."""

from dcvoc import Bench

with Bench() as bench:
    if bench.status().get("board") != "virtual":
        raise SystemExit("This example arms without asking, so it runs on a virtual device only.")
    bench.set(p_ref_pu=0.5)
    bench.arm("power", confirm="ARM")
    bench.wait("running", steady_s=1)
    capture = bench.step(p_ref_pu=0.8)
    print("saved", bench.export(capture, "power_step.csv"))

step = capture.steps["p"]
print(f"p went from {step.initial:.2f} to {step.final:.2f} pu, with a rise time of {step.rise_s:.4f} s")
