"""However a sheet is disguised, it is read rightly, or the right reading is among the answers."""

import math
import random

import pytest

from hetflow.config.options import from_assignments
from hetflow.ingest.read import open_files
from hetflow.model import Refusal
from hetflow.pipeline.questions.stages import prepared, read

SEEDS = (*range(60), 1064)
STUDY = ("Study", "Author", "Reference", "Paper_ID", "Estudio", "Studie", "first author, year")
ARMS = (
    ("t", "c"),
    ("Exp", "Ctrl"),
    ("Intervention", "Control"),
    ("drug", "placebo"),
    ("oak", "elm"),
    ("1", "2"),
)
WORDS = (
    {"n": "n", "mean": "mean", "sd": "sd", "events": "events"},
    {"n": "N", "mean": "M", "sd": "SD", "events": "Cases"},
    {"n": "Total", "mean": "Average", "sd": "StDev", "events": "Deaths"},
    {"n": "n", "mean": "Mittelwert", "sd": "SD", "events": "Ereignisse"},
    {"n": "N", "mean": "Media", "sd": "DE", "events": "Eventos"},
)
FORMS = ("{word}_{arm}", "{arm} {word}", "{word} ({arm})", "{arm}.{word}")
READY = (("yi", "vi"), ("g", "var_g"), ("Effect size", "Variance"), ("ES", "ES_var"))
OUTCOMES = ("Pain", "Sleep")
KINDS = ("Outcome", "Test", "Domain", "Variable", "Endpunkt")
DECOYS = {
    "mean_age": lambda rng: round(rng.uniform(30, 70), 1),
    "Year": lambda rng: rng.randint(1995, 2024),
    "Weeks": lambda rng: rng.randint(2, 52),
    "% female": lambda rng: round(rng.uniform(20, 80), 1),
    "Country": lambda rng: rng.choice(("Peru", "Chad", "Laos")),
    "Quality score": lambda rng: rng.randint(1, 9),
    "n_centres": lambda rng: rng.randint(1, 6),
    "Mean BMI": lambda rng: round(rng.uniform(22, 33), 1),
}


def means(rng):
    t, c = (
        {"n": rng.randint(15, 90), "mean": round(rng.gauss(20, 3), 1), "sd": round(rng.uniform(2, 6), 1)}
        for _ in "tc"
    )
    size = t["n"] + c["n"]
    pooled = math.sqrt(sum((arm["n"] - 1) * arm["sd"] ** 2 for arm in (t, c)) / (size - 2))
    g = (1 - 3 / (4 * size - 9)) * (t["mean"] - c["mean"]) / pooled
    return (t, c), (g, 1 / t["n"] + 1 / c["n"] + g**2 / (2 * size))


def counts(rng):
    t, c = ({"events": rng.randint(2, 25), "n": rng.randint(40, 200)} for _ in "tc")
    ratio = t["events"] / t["n"] / (c["events"] / c["n"])
    return (t, c), (math.log(ratio), sum(1 / arm["events"] - 1 / arm["n"] for arm in (t, c)))


def ready_made(rng):
    y, v = round(rng.gauss(0.2, 0.5), 3), round(rng.uniform(0.01, 0.2), 4)
    return ({"y": y, "v": v},), (y, v)


def with_errors(rng):
    arms, effect = means(rng)
    return [{"n": a["n"], "mean": a["mean"], "se": round(a["sd"] / a["n"] ** 0.5, 5)} for a in arms], effect


def numbers_of(rng, draw):
    """The names of the columns of numbers, by their arm and statistic, in runs that stay together."""
    arms, words, form = rng.choice(ARMS), rng.choice(WORDS) | {"se": "SE"}, rng.choice(FORMS)
    ready = dict(zip("yv", rng.choice(READY), strict=True))
    runs = [
        [((i, key), ready.get(key) or form.format(word=words[key], arm=arms[i])) for key in arm]
        for i, arm in enumerate(draw(rng)[0])
    ]
    return [list(pair) for pair in zip(*runs, strict=True)] if rng.random() < 0.3 else runs


def disguised(rng):
    """The text of a sheet, and each analysis's effects with their variances."""
    draw = rng.choice((means, with_errors, counts, ready_made))
    layout = rng.choice(("alone", "alone", "stacked", "side by side", "by a column"))
    outcomes, labels = OUTCOMES[: 1 if layout == "alone" else 2], "ABCDEFGHI"[: rng.randint(5, 9)]
    data = {outcome: [draw(rng) for _ in labels] for outcome in outcomes}
    runs = numbers_of(rng, draw)
    if layout == "side by side":
        runs = [[((*key, o), f"{o} {name}") for run in runs for key, name in run] for o in outcomes]
    runs += [[(None, name)] for name in rng.sample(list(DECOYS), rng.randint(0, 6))]
    runs += [[("outcome", rng.choice(KINDS))]] * (layout == "by a column")
    rng.shuffle(runs)
    columns = [column for run in runs for column in run]

    traits = {name: [one(rng) for _ in labels] for name, one in DECOYS.items()}

    def cell(key, name, outcome, row):
        if not isinstance(key, tuple):
            return outcome if key else traits[name][row]
        arm, statistic, own = (*key, outcome)[:3]
        return data[own][row][0][arm][statistic]

    header, lines = [rng.choice(STUDY), *(name for _, name in columns)], []
    for outcome in outcomes[:1] if layout == "side by side" else outcomes:
        lines += [[], [outcome], header] if layout == "stacked" else [] if lines else [header]
        lines += [[f"Trial {x}", *(cell(*one, outcome, i) for one in columns)] for i, x in enumerate(labels)]
    padded = (line + [""] * (len(header) - len(line)) for line in lines)
    text = "".join(",".join(f'"{value}"' for value in line) + "\n" for line in padded)
    return text, [[effect for _, effect in studies] for studies in data.values()]


def leads_to(source, right, settings=(), asked=0):
    options = from_assignments(settings)
    try:
        review = prepared(read(source, options).review, options)
    except Refusal as refusal:
        answers = refusal.question.answers if refusal.question and asked < 3 else ()
        assert len(answers) <= 8
        assert answers or not asked, f"{settings} was offered, and leads nowhere: {refusal}"
        return any(leads_to(source, right, settings + one.set, asked + 1) for one in answers)
    found = [[number for row in one.rows for number in (row.y, row.v)] for one in review.analyses]
    # Hedges's own approximation of g is within this of the exact one.
    wanted = [pytest.approx([x for pair in one for x in pair], rel=1e-3, abs=1e-4) for one in right]
    return wanted in (found, found[::-1])


@pytest.mark.slow
def test_a_disguised_sheet_is_read_rightly_or_asked_about():
    missed = {}
    for seed in SEEDS:
        text, right = disguised(random.Random(seed))
        if not leads_to(open_files({"a.csv": text.encode()}, "a", "a", from_assignments([]).reading), right):
            missed[seed] = text
    assert not missed
