"""One HOTRG step on a random charge-conserving tensor with TeNPy; prints its seconds as JSON.

The stages are those of the engine: Gram matrices from halves, projectors from them, and the merge
as one product of two operands. TeNPy gets the cheaper task: no Grassmann signs, and one projector
for both ends. On both sides the time includes making the random tensor.
"""
import json
import time

import numpy as np
import tenpy.linalg.np_conserved as npc

DIMS = (12, 24, 12)
BOND = 48


def random_tensor() -> npc.Array:
    leg = npc.LegCharge.from_qind(npc.ChargeInfo([1]), np.cumsum((0, *DIMS)), [[-1], [0], [1]])
    random = np.random.default_rng(1)
    legs = [leg, leg.conj(), leg, leg.conj()]
    return npc.Array.from_func(lambda shape: random.random(shape) - 0.5, legs, labels=["a", "k", "b", "c"])


def gram(tensor: npc.Array, leg: str, other: str) -> npc.Array:
    """M M^T for the fat leg made of `leg` of the lower and of the upper tensor."""
    lower = npc.tensordot(tensor, tensor.conj(), axes=(["a", other], ["a*", other + "*"]))
    upper = npc.tensordot(tensor, tensor.conj(), axes=(["k", other], ["k*", other + "*"]))
    upper.ireplace_labels([leg, leg + "*"], ["up", "up*"])
    lower.ireplace_labels([leg, leg + "*"], ["low", "low*"])
    return npc.tensordot(lower, upper, axes=(["k", "k*"], ["a", "a*"]))


def projector(tensor: npc.Array) -> npc.Array:
    both = gram(tensor, "b", "c").itranspose(["low", "up", "low*", "up*"])
    both += gram(tensor, "c", "b").itranspose(["low*", "up*", "low", "up"]).iset_leg_labels(both.get_leg_labels())
    values, vectors = npc.eigh(both.combine_legs([["low", "up"], ["low*", "up*"]], qconj=[1, -1]))
    vectors.iproject(values >= np.sort(values)[-BOND], 1)
    return vectors.split_legs(0).iset_leg_labels(["low", "up", "new"])


def step(tensor: npc.Array) -> npc.Array:
    kept = projector(tensor)
    x = npc.tensordot(tensor, kept.conj(), axes=("b", "low*"))
    y = npc.tensordot(tensor, kept, axes=("c", "up"))
    return npc.tensordot(x, y, axes=(["k", "c", "up*"], ["a", "low", "b"]))


if __name__ == "__main__":
    started = time.perf_counter()
    merged = step(random_tensor())
    assert merged.shape == (BOND,) * 4
    print(json.dumps({"seconds": time.perf_counter() - started}))
