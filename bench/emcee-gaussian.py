"""emcee's stretch move on the benchmark's Gaussian. Prints steps per CPU second and the autocorrelation time."""
import json
import sys
import time

import emcee
import numpy as np

walkers, dimensions, steps = map(int, sys.argv[1:])
np.random.seed(1)
sampler = emcee.EnsembleSampler(walkers, dimensions, lambda x: -0.5 * np.einsum("ij,ij->i", x, x), vectorize=True)
# It starts in equilibrium, and neither a warm-up nor its diagnostics are timed.
start = np.random.randn(walkers, dimensions)
began = time.process_time()
sampler.run_mcmc(start, steps)
seconds = time.process_time() - began
tau = sampler.get_autocorr_time(quiet=True).mean()
print(json.dumps({"seconds": seconds, "tau": tau, "sd": sampler.get_chain().std(), "version": emcee.__version__}))
