"""Times a model of test/support/ani.js in TorchANI 2.2, on one thread, for bench/ani.js."""

import json
from pathlib import Path

import numpy as np
import torch
import torchani
from serve import serve, timed

torch.set_num_threads(1)


def load(file, dtype):
    keys = json.loads(Path(file).read_text())
    arrays = np.load(Path(file).with_name(keys["weights"]))
    species = keys["species_order"]
    lists = [torch.tensor(keys[key], dtype=dtype) for key in ["EtaR", "ShfR", "EtaA", "Zeta", "ShfA", "ShfZ"]]
    name, _, alpha = keys["activation"].rstrip(")").partition("(")
    activation = torch.nn.CELU(float(alpha)) if alpha else getattr(torch.nn, name)()
    networks = []
    for element in species:
        modules = []
        while (name := f"{element}.{len(modules)}") + ".weight" in arrays:
            layer = torch.nn.Linear(*arrays[name + ".weight"].shape[::-1])
            layer.load_state_dict({part: torch.tensor(arrays[f"{name}.{part}"]) for part in ["weight", "bias"]})
            modules += [layer, activation]
        networks.append(torch.nn.Sequential(*modules[:-1]))
    computer = torchani.AEVComputer(keys["Rcr"], keys["Rca"], *lists, len(species))
    return keys, computer, torchani.ANIModel(networks).to(dtype).requires_grad_(False)


def evaluate(model, elements, positions, state):
    """Every state's energy, and the gradient of one."""
    keys, computer, networks = model
    kinds = [keys["species_order"].index(element) for element in elements]
    species = torch.tensor(kinds).expand(len(positions), -1)
    positions = positions.clone().requires_grad_()
    descriptors = computer((species, positions)).aevs
    energies = []
    for n in range(keys.get("nstates", 1)):
        inputs = torch.nn.functional.pad(descriptors, (0, 1), value=n) if "nstates" in keys else descriptors
        with torch.set_grad_enabled(n == state):
            energies.append(networks((species, inputs)).energies)
    (gradients,) = torch.autograd.grad(energies[state].sum(), positions)
    return torch.stack(energies, 1).detach().double() + sum(keys["self_energies"][kind] for kind in kinds), gradients


def answer(file, elements, positions, state, seed):
    model = load(file, torch.float32)
    positions = torch.tensor(positions).reshape(len(positions), -1, 3)
    (energies, _), seconds = timed(lambda: evaluate(model, elements, positions, state))
    return {"work": len(positions), "seconds": seconds, "mean": energies.ravel(), "error": [0] * energies.numel()}


if __name__ == "__main__":
    serve(answer, f"f32, PyTorch {torch.__version__}")
