"""Writes a TorchANI 2.2 or MLatom model as the JSON and .npz files that hopswarm reads. See docs/ani.md."""

import json
from pathlib import Path

import numpy as np
import torch


def numbers(values):
    return torch.as_tensor(values, dtype=torch.float64).detach().flatten().tolist()


def name_of(activation):
    if isinstance(activation, torch.nn.CELU):
        return f"CELU({activation.alpha})"
    is_exact = getattr(activation, "approximate", "none") == "none"
    if isinstance(activation, (torch.nn.GELU, torch.nn.SiLU, torch.nn.Tanh)) and is_exact:
        return type(activation).__name__
    raise ValueError(f"hopswarm has no activation {activation}")


def export(path, species, aev_computer, networks, self_energies, nstates=None):
    """`networks` is an ANIModel or an Ensemble of them. Give `nstates` for an MS-ANI model only."""
    path = Path(path)
    members = list(networks) if isinstance(networks, torch.nn.ModuleList) else [networks]
    activations, files = set(), {}
    for count, member in enumerate(members):
        if len(member) != len(species):
            raise ValueError(f"there are {len(member)} networks for {len(species)} species")
        arrays = files[f"{path.stem}-{count}.npz"] = {}
        for kind, network in enumerate(member.values()):
            modules = list(network)
            if len(modules) % 2 == 0 or not all(isinstance(layer, torch.nn.Linear) for layer in modules[::2]):
                raise ValueError(f"the network for {species[kind]} is not linear layers with activations between them")
            activations.update(name_of(module) for module in modules[1::2])
            for place, layer in enumerate(modules):
                for part, tensor in layer.named_parameters():
                    arrays[f"{kind}.{place}.{part}"] = tensor.detach().cpu().numpy()
    if len(activations) != 1:
        raise ValueError(f"all layers must have one activation, not {sorted(activations)}")

    description = {
        "weights": list(files),
        "species_order": [str(element) for element in species],
        **({"nstates": nstates} if nstates else {}),
        "activation": activations.pop(),
        "self_energies": numbers(self_energies),
        **{key: float(getattr(aev_computer, key)) for key in ["Rcr", "Rca"]},
        **{key: numbers(getattr(aev_computer, key)) for key in ["EtaR", "ShfR", "EtaA", "Zeta", "ShfA", "ShfZ"]},
    }
    # Mode x overwrites nothing.
    with open(path, "x") as file:
        json.dump(description, file, indent=1)
    for name, arrays in files.items():
        with open(path.with_name(name), "xb") as file:
            np.savez(file, **arrays)
