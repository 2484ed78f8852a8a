"""QC Lab on one of its own models, in one batch. The answers are state 0's population at each frame after the first."""

import numba  # QC Lab would run without it, more slowly.
import numpy as np
from qclab import Simulation, algorithms, models, tasks
from qclab.dynamics import serial_driver
from serve import averaged, serve, timed


def clip(sim, state, parameters):
    """QC Lab 1.0 sums negative hop probabilities with the rest, which loses hops when there are more than two states."""
    np.maximum(state["hop_prob"], 0, out=state["hop_prob"])
    return state, parameters


def answer(model, constants, algorithm, basis, timestep, steps, frames, trajectories, seed):
    sim = Simulation(
        {
            "dt_update": timestep,
            "dt_collect": timestep * steps / frames,
            "tmax": timestep * steps,
            "num_trajs": trajectories,
            "batch_size": trajectories,
            "progress_bar": False,
        }
    )
    sim.model = getattr(models, model)(constants)
    sim.algorithm = getattr(algorithms, algorithm)()
    recipe = sim.algorithm.update_recipe
    if tasks.update_hop_inds_fssh in recipe:
        recipe.insert(recipe.index(tasks.update_hop_inds_fssh), clip)
    sim.model.initialize_constants()
    sim.initial_state["wf_db"] = np.eye(sim.model.constants.num_quantum_states, dtype=complex)[0]
    populations = []

    # QC Lab keeps only means, and a standard error needs each trajectory's value.
    def keep(sim, state, parameters):
        populations.append(state[basis][:, 0, 0].real.copy())
        return state, parameters

    sim.algorithm.collect_recipe.append(keep)
    _, seconds = timed(lambda: serial_driver(sim, seeds=seed * 10**6 + np.arange(trajectories)))
    # It takes one more step after its last frame.
    return {"work": trajectories * (steps + 1), "seconds": seconds, **averaged(populations[1:])}


serve(answer, f"one batch, negative hop probabilities clipped, numba {numba.__version__}")
