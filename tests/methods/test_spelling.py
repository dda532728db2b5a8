import dataclasses
import pickle

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods import as_method


@pytest.mark.parametrize(
    ("spelling", "method"),
    [
        ("auto", wdp.Auto()),
        ("lsmu:beta=4,patience=7", wdp.LSMU(beta=4, patience=7)),
        ("lsmu:beta=auto", wdp.LSMU(beta="auto")),
        ("its:heuristic=hsan-dynamic,factor=0.95", wdp.ITS("hsan-dynamic", 0.95)),
        ("bnb:criterion=2,bound=lp", wdp.BnB(bound="lp", criterion=2)),
        ("bnb:power=2,normalised=false", wdp.BnB(power=2, normalised=False)),
        (
            "lds:order=pg,gamma=1,base=wg,discrepancy=0",
            wdp.LDS(order="pg", base="wg", gamma=1, discrepancy=0),
        ),
        ("greedy:order=nvg,alpha=0.5", wdp.Greedy(order="nvg", alpha=0.5)),
        ("cass:cache=0", wdp.CASS(cache=0)),
    ],
)
def test_a_spelling_and_its_object_are_the_same(spelling, method):
    assert as_method(spelling) == as_method(spelling.upper().replace(",", " , ")) == method
    assert str(method) == spelling
    assert pickle.loads(pickle.dumps(method)) == method
    with pytest.raises(dataclasses.FrozenInstanceError):
        method.name = "other"


@pytest.mark.parametrize(
    ("spelling", "message"),
    [
        ("lsum", r"known: auto, its, bnb, lsmu, cass, lds, greedy\); did you mean \"lsmu\""),
        ("lsmu:bta=3", r"parameter of lsmu \"bta\" \(known: beta, patience\)"),
        ("auto:beta=3", r"known: none"),
        ("lsmu:beta=0", "beta must be a whole number from 1 or auto"),
        ("lsmu:beta=2.5", 'not "2.5"'),
        ("lsmu:beta", "beta must be"),
        ("lsmu:beta=2,beta=3", "beta is given twice"),
        ("its:heuristic=h2", "one of h1, h1-published, hsan, hsan-dynamic"),
        ("its:factor=nan", "factor must be a number from 0.01 to 1"),
        ("bnb:criterion=8", "from 1 to 7"),
        ("lds:order=wg,alpha=1", "the order wg has no alpha; it has beta"),
        ("lds:base=wg", "the order ewvw has no base"),
        ("greedy:alpha=1", "alpha needs an order"),
        ("greedy:order=ew,criterion=2", "an order or a criterion, not both"),
    ],
)
def test_a_wrong_name_or_parameter_lists_the_right_ones(spelling, message):
    with pytest.raises(wdp.InputError, match=message):
        as_method(spelling)


def test_objects_are_checked_as_spellings_are():
    with pytest.raises(wdp.InputError, match="beta must be"):
        wdp.LSMU(beta=True)
