"""Builds a continuous-time Bayesian network, without its evidence. Needs: pip install pyagrum scipy"""

import math  # noqa: F401 (for the formulas among the rates)
from typing import NamedTuple

import pyagrum as gum
from pyagrum.ctbn import CIM, CTBN


class Variable(NamedTuple):
    states: list[str]
    # Each row is for the given states of the parents.
    initial: list[tuple[dict[str, str], list[float]]]
    rates: list[tuple[dict[str, str], list[list[float]]]]


PARAMETER: dict[str, float] = {}
NETWORK: dict[str, Variable] = {}

# pyAgrum keeps names such as "A#i" for itself, so those are lengthened.
NAMES: dict[str, str] = {}
for name in NETWORK:
    new = name
    while new[-2:-1] == "#" or (new != name and new in (*NETWORK, *NAMES.values())):
        new += "_"
    NAMES[name] = new


def indices(given: dict[str, str]) -> dict[str, int]:
    return {NAMES[name]: NETWORK[name].states.index(state) for name, state in given.items()}


# A CTBN of pyAgrum's holds only the dynamics, so the start is a Bayesian network beside it.
ctbn, initial = CTBN(), gum.BayesNet()
for name, variable in NETWORK.items():
    node = gum.LabelizedVariable(NAMES[name], "", variable.states)
    ctbn.add(node)
    initial.add(node)

for name, variable in NETWORK.items():
    child = NAMES[name]
    for parent in indices(variable.rates[0][0]):
        ctbn.addArc(parent, child)
    for given, matrix in variable.rates:
        for i, row in enumerate(matrix):
            for j, rate in enumerate(row):
                ctbn.CIM(child)[{**indices(given), CIM.varI(child): i, CIM.varJ(child): j}] = rate
    for parent in indices(variable.initial[0][0]):
        initial.addArc(parent, child)
    for given, probabilities in variable.initial:
        for i, probability in enumerate(probabilities):
            initial.cpt(child)[{**indices(given), child: i}] = probability

if __name__ == "__main__":
    for name in ctbn.names():
        print(ctbn.CIM(name))
