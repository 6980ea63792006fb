import os
import signal
import subprocess
import sys
import sysconfig
import threading
from importlib import metadata
from pathlib import Path

import pytest

import glaux_owl
from glaux_owl import Ontology, Reasoner

UNSUPPORTED = """Prefix(:=<urn:x:>) Ontology(
    TransitiveObjectProperty(:r) FunctionalObjectProperty(:r) SubClassOf(:A :B))"""


def pigeons(holes):
    """A reasoner, and a question for it that no search can answer in time."""
    cells = [[f"P{pigeon}H{hole}" for hole in range(holes)] for pigeon in range(holes + 1)]
    frames = " ".join(f"Class: {cell}" for row in cells for cell in row)
    clauses = [" or ".join(row) for row in cells]
    for at, row in enumerate(cells):
        for other in cells[:at]:
            clauses += [f"not {a} or not {b}" for a, b in zip(row, other, strict=True)]
    reasoner = Reasoner(Ontology.parse(f"Prefix: : <urn:x:> Ontology: {frames}"))
    return reasoner, " and ".join(f"({clause})" for clause in clauses)


def test_errors_have_the_commands_words(cafe):
    with pytest.raises(glaux_owl.LoadError, match=r"nowhere\.owl"):
        Ontology.load("nowhere.owl")
    with pytest.raises(glaux_owl.ExpressionError, match="Coffee") as error:
        Reasoner(cafe).query("Drink and Cofee")
    assert error.value.column == 10
    with pytest.raises(glaux_owl.UnsupportedError, match="not simple") as error:
        Reasoner(Ontology.parse(UNSUPPORTED))
    assert error.value.axioms == ["Functional: r"]


def test_an_incomplete_answer_warns_at_the_callers_line():
    with pytest.warns(glaux_owl.IncompleteWarning, match="left out") as caught:
        reasoner = Reasoner(Ontology.parse(UNSUPPORTED), skip_unsupported=True)
    assert (caught[0].filename, caught[0].message.kind) == (__file__, "unsupported")
    assert not reasoner.is_complete and reasoner.entails("A SubClassOf B")


def test_a_reasoner_outlives_a_timeout():
    reasoner, question = pigeons(20)
    with pytest.raises(TimeoutError, match=r"the time limit of 0\.2 s"):
        reasoner.is_satisfiable(question, timeout=0.2)
    assert reasoner.is_satisfiable("P0H0")
    with pytest.raises(ValueError, match="timeout"):
        reasoner.classify(timeout=-1)


def test_ctrl_c_interrupts_and_other_threads_run():
    reasoner, question = pigeons(20)
    # A process that was started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can run only if the call releases the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        reasoner.is_satisfiable(question, timeout=60)
    assert reasoner.is_satisfiable("P0H0")


def test_a_panic_is_an_exception():
    with pytest.raises(glaux_owl.InternalError, match="a panic that was asked for"):
        glaux_owl._native.panic()


def test_deep_expressions_do_not_overflow_a_small_stack(cafe):
    reasoner, answers = Reasoner(cafe), []
    old = threading.stack_size(256 << 10)
    thread = threading.Thread(
        target=lambda: answers.append(bool(reasoner.entails(f"Tea SubClassOf {'not ' * 2000}Tea")))
    )
    thread.start()
    threading.stack_size(old)
    thread.join()
    assert answers == [True]


def test_a_forked_reasoner_refuses_instead_of_hanging(cafe):
    reasoner = Reasoner(cafe)
    if (child := os.fork()) == 0:
        try:
            reasoner.classify()
        except glaux_owl.GlauxError:
            os._exit(7)
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7


def test_the_package_has_the_command_and_the_notices(root):
    command = Path(sysconfig.get_path("scripts")) / "glaux"
    cafe = root / "ontologies/cafe.omn"
    run = subprocess.run([command, "classify", cafe], capture_output=True, text=True)
    assert "OatLatte" in run.stdout
    question = ["entails", cafe, "-a", "Tea SubClassOf Milk"]
    assert subprocess.run([sys.executable, "-m", "glaux_owl", *question]).returncode == 1
    files = {file.name for file in metadata.files("glaux-owl")}
    assert {"NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt", "MIT.txt"} <= files
