"""BIGR's log L for NO2 through its C++ path, without its sampler. The answers are C[q][row] at `theta`."""

import os
import sys
from tempfile import TemporaryDirectory

import numpy as np
from serve import serve, timed

# BIGR looks for its compiled library under the working directory.
os.chdir(sys.argv[1])
from modules import NO2
from modules.density_extraction import density_extraction
from NO2.parameters import get_parameters

GENERATORS = {"delta": NO2.single_molecule_generator, "normal": NO2.molecule_ensemble_generator}


def answer(density, theta, q, sigma, batch, batches, seed):
    with TemporaryDirectory() as folder:
        parameters = get_parameters()
        parameters.update(
            density_model="delta" if density == "delta" else "PDF",
            dom=np.array(q),
            fit_range=[q[0], q[-1]],
            init_thetas=np.array(theta),
            sim_thetas=np.array([*theta, 0]),  # It drops the last.
            simulate_error=("constant_sigma", sigma),
            output_dir=folder,
            save_sim_data=False,
            plot_setup=False,
        )
        generator = GENERATORS[density]
        retrieval = density_extraction(
            parameters,
            NO2.get_molecule_init_geo,
            NO2.get_scattering_amplitudes,
            density_generator=generator,
            ensemble_generator=generator,
            make_plot_dirs=False,
        )
    walkers = theta * (1 + 5e-4 * np.random.default_rng(seed).normal(size=(batch, len(theta))))
    _, seconds = timed(lambda: [retrieval.log_likelihood(walkers) for _ in range(batches)])
    coefficients = retrieval.data_coeffs.T.ravel()
    return {"work": batch * batches, "seconds": seconds, "mean": coefficients, "error": 0 * coefficients}


serve(answer, "its C++ path, as built in the checkout")
