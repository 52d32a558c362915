import numpy as np
import pytest

from tideward.files.pomdp_format import reading
from tideward.files.pomdp_format.reading import read_pomdp
from tideward.files.pomdp_format.writing import pomdp_lines
from tideward.problems import InputError, Notes

HEAD = "discount: 0.9\nvalues: cost\nstates: good fair poor\nactions: wait mend\nobservations: 2\n"
BODY = "T: * identity\nO: * uniform\n"
EVERY_FORM = """# Any order, and comments anywhere
observations: fine cracked   states: good fair
  poor
actions: 3  values: reward  discount : 1
start: .5 0.25 2.5e-1
T: 0
0.5 0.5 0  # a row
0 1 0
0 0 1
T: 1 uniform
T: 1 : fair reset
T:1:poor 1 0 0
T: 2 identity
T: 2 : * : * 0
T: 2 : * : 1 1.0
O: * : * uniform
O: 0
1 0  0.5 0.5  0 1
O: 1 : poor : fine 0.25
O: 1 : poor : cracked 0.75
R: * : * : * : * - 1
R: 0 : good : * : cracked +7
R: 1 : poor : good 10 20
R: 2 : fair
1 2  3 5  6 7
"""


@pytest.fixture
def read(tmp_path):
    def run(text, encoding="utf-8", notes=None):
        (tmp_path / "model.pomdp").write_text(text, encoding)
        return read_pomdp(tmp_path / "model.pomdp", notes or Notes())

    return run


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
@pytest.mark.parametrize("at_once", [1, 1000])
def test_every_form_of_entry(read, encoding, newline, at_once, monkeypatch):
    monkeypatch.setattr(reading, "VALUES_AT_ONCE", at_once)
    model = read(EVERY_FORM.replace("\n", newline), encoding)
    assert (model.states, model.actions, model.discount) == (("good", "fair", "poor"), ("0", "1", "2"), 1)
    moves = [[[0.5, 0.5, 0], [0, 1, 0], [0, 0, 1]], [[1 / 3] * 3, [0.5, 0.25, 0.25], [1, 0, 0]], [[0, 1, 0]] * 3]
    assert model.transition() == pytest.approx(np.array(moves))
    assert model.observation[:, 2].tolist() == [[0, 1], [0.25, 0.75], [0.5, 0.5]]
    assert model.value == pytest.approx(np.array([[-0.75 + 0.25 * 7, -1, -1], [-1, -1, 15], [-1, 4, -1]]))


def test_a_value_may_depend_on_the_new_state_alone(read):
    model = read(HEAD + "T: * uniform\nO: * uniform\nR: mend : * : poor : * 9")
    assert model.value == pytest.approx(np.array([[0, 0, 0], [3, 3, 3]]))


@pytest.mark.parametrize(
    ("start", "belief"),
    [
        ("", [1 / 3] * 3),
        ("start: uniform", [1 / 3] * 3),
        ("start: fair", [0, 1, 0]),
        ("start: 2", [0, 0, 1]),
        ("start: 0 1 0", [0, 1, 0]),
        ("start include: good 2", [0.5, 0, 0.5]),
        ("start exclude: good", [0, 0.5, 0.5]),
    ],
)
def test_every_form_of_start(read, start, belief):
    assert read(f"{HEAD}{start}\n{BODY}").start == pytest.approx(belief)


def test_what_is_assumed_is_said(read):
    notes = Notes()
    model = read(HEAD + BODY + "T: wait : good 0.33333 0.33333 0.33333", notes=notes)
    assert model.transition().sum(axis=2) == pytest.approx(1, abs=1e-15)
    assert [assumption.topic for assumption in notes.assumptions] == ["probabilities", "start"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "'discount:'"),
        ("discount: 1.5", 1, "from 0 to 1"),
        ("\nvalues: money", 2, "reward or cost"),
        ("states: a b a", 1, "twice"),
        ("states: 0", 1, "no states"),
        ("states: 2\nstates: 3", 2, "given twice"),
        (HEAD.replace("values: cost\n", "") + BODY, 5, "'values:' must come before"),
        (HEAD + "start: 0.5 0.2 0.2\n" + BODY, 6, "sums to 0.9"),
        (HEAD + "start exclude: *\n" + BODY, 6, "no state possible"),
        (HEAD + BODY + "T: paint identity", 8, "'paint' is not one of the actions"),
        (HEAD + BODY + "T: wait : 3 : 0 1", 8, "from 0 to 2"),
        (HEAD + BODY + "T: wait\n1 0 0\n0 0.5 0\n0 0 1", 10, "T: wait : fair sums to 0.5"),
        (HEAD + BODY + "T: wait : good\n1 0\n\nR: * : * : * : * 1", 9, "needs 3 numbers, and has 2"),
        (HEAD + BODY + "T: wait : good\n1 0 0\n0", 10, "more than its 3"),
        (HEAD + BODY + "T: wait : good\n1.5 -0.5 0", 9, "probability 1.5"),
        (HEAD + BODY + "R: * : * : * : * nan", 8, "where a number belongs"),
        (HEAD + BODY + "R: * : * : * : * 1e999", 8, "where a number belongs"),
        (HEAD + BODY + "R: * : * : * : * : 1", 8, "colon too many"),
        (HEAD + BODY + "R: wait 1", 8, "names no state"),
        (HEAD + BODY + "T wait identity", 8, "no colon"),
        (HEAD + BODY + "Q: 1", 8, "does not begin a statement"),
        (HEAD + BODY + "discount: 0.5", 8, "out of place"),
        (HEAD + "T: * identity", 6, "ends without the row O: wait : good"),
        ("discount: 0.9\nstates: 99999999999999", 2, "more than 3,000 states"),
        ("states: 3000\n\nactions: 1000\nnonsense", 3, "the limit is 50,000,000"),
    ],
)
def test_a_fault_gets_its_line(read, text, line, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert any(each.place == f"line {line}" and words in str(each) for each in caught.value.problems), caught.value


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    rng, words, refused = np.random.default_rng(0), EVERY_FORM.replace("\n", " \n ").split(" "), 0
    for _ in range(400):
        damaged = list(words)
        damaged[rng.integers(len(words))] = rng.choice([*words, "", "\0", "²", "-"])
        try:
            assert read(" ".join(damaged)).transition().sum(axis=2) == pytest.approx(1)
        except InputError as error:
            refused += error.problems[0].place.startswith("line ")
    assert refused > 200


def test_writing_loses_nothing(read):
    model = read(EVERY_FORM + "T: 0 : good 0.999999999999 1e-12 0")
    text = "\n".join(pomdp_lines(model, ["Two\nlines"]))
    again = read(text)
    assert "e-" not in text
    assert all(np.array_equal(getattr(again, name), getattr(model, name)) for name in ("moves", "move_chance", "value"))
    assert np.array_equal(again.observation, model.observation) and np.array_equal(again.start, model.start)
