from pathlib import Path
from typing import Annotated

import typer

STOPS = {
    "gap": "the gap asked for was reached",
    "time": "the time ran out",
    "stalled": "the bounds ceased to close, or the belief graph reached its size limit; --seconds allows a larger one",
}


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A model in Cassandra's .pomdp format.")],
    horizon: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="The number of steps. Endless if left out.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="A time limit on the solving.")] = None,
    gap: Annotated[float, typer.Option(min=0, max=1, help="The proven gap to aim for, as a share.")] = 5e-4,
    start: Annotated[
        str | None,
        typer.Option(metavar="STATE", help="Start in this state, by name or number, whatever the file says."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    policy: Annotated[bool, typer.Option("--policy", help="Print the policy graph too.")] = False,
) -> None:
    """Solve a .pomdp file, and prove how near the best its policy is.

    The policy's value and the bound are in the file's own sense: no policy earns more reward, or costs less, than the
    bound. A file may have 3,000 states, 1,000 actions and 1,000 observations, with actions x states x states up to 50
    million and actions x states x observations up to 2 million.

    \b
    Example:
      tideward pomdp tiger.95.POMDP --json
    """
    import json
    import math

    from tideward.cli.messages import show_notes
    from tideward.files.pomdp_format.reading import read_pomdp
    from tideward.problems import Notes

    if math.isnan(gap) or math.isnan(seconds or 0):
        raise typer.BadParameter("--gap and --seconds must be numbers.")
    notes = Notes(str(file))
    contents = read_pomdp(file, notes)

    from tideward.scenario.one_asset.pomdp_files import solve_file, starting_in

    if start is not None:
        contents = starting_in(contents, start, str(file))
        notes.assumptions = [assumption for assumption in notes.assumptions if assumption.topic != "start"]
    show_notes(notes)
    found = solve_file(contents, str(file), horizon, gap, seconds)
    if as_json:
        print(json.dumps(found.as_json(policy)))
        return
    steps = "an endless horizon" if horizon is None else f"{horizon:,} step{'s' * (horizon > 1)}"
    print(
        f"{len(contents.states):,} states, {len(contents.actions):,} actions, discount {contents.discount:g}, {steps}"
    )
    print(f"Policy's expected {contents.values}: {found.policy_value:.9g}")
    print(f"No policy {'costs less' if contents.values == 'cost' else 'earns more'} than: {found.bound:.9g}")
    if found.gap is not None:
        print(f"Proven gap: {found.gap:.4%}")
    print(f"First action: {contents.actions[found.action[0]]}")
    print(f"Stopped because {STOPS[found.stopped]}.")
    if policy:
        for node, (action, following) in enumerate(zip(found.action, found.next, strict=True)):
            leads = ", ".join(
                f"{seen} -> {later}" for seen, later in zip(contents.observations, following, strict=False)
            )
            print(f"Node {node}: {contents.actions[action]}" + (f"; then {leads}" if leads else ""))
