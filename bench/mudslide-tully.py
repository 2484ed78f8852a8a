"""mudslide's FSSH on Tully's model 2, with snapshots at the ends only. The answer is the share on the lower state."""

import mudslide
from serve import averaged, serve, timed


def answer(position, momentum, timestep, steps, trajectories, seed):
    model = mudslide.models.TullyDualAvoidedCrossing()
    starts = mudslide.TrajGenConst(position, momentum / model.mass, 0, seed=seed)
    options = {"samples": trajectories, "dt": timestep, "max_steps": steps, "trace_every": steps, "report_file": None}
    results, seconds = timed(mudslide.BatchedTraj(model, starts, mudslide.SurfaceHoppingMD, **options).compute)
    lower = [trace.outcome()[0].sum() for trace in results.traces]
    return {"work": trajectories * steps, "seconds": seconds, **averaged([lower])}


serve(answer, f"version {mudslide.__version__}")
