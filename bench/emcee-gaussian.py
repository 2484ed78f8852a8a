"""emcee's stretch move on a unit Gaussian. The work is effective samples, and the answer is the standard deviation."""

import emcee
import numpy as np
from serve import serve, timed


def answer(walkers, dimensions, steps, seed):
    np.random.seed(seed)
    sampler = emcee.EnsembleSampler(walkers, dimensions, lambda x: -0.5 * np.einsum("ij,ij->i", x, x), vectorize=True)
    # It starts in equilibrium, and neither a warm-up nor its diagnostics are timed.
    start = np.random.randn(walkers, dimensions)
    _, seconds = timed(lambda: sampler.run_mcmc(start, steps))
    tau = sampler.get_autocorr_time(tol=0).mean()
    work = walkers * steps / tau
    answers = {"mean": [sampler.get_chain().std()], "error": [(2 * work) ** -0.5]}
    return {"work": work, "seconds": seconds, "tau": tau, "steps": steps, **answers}


serve(answer, f"version {emcee.__version__}, vectorised")
