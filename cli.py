"""The `popscope` command. Each command imports what it needs, so that `--help` is quick."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from popscope.engine.errors import InputError

if TYPE_CHECKING:
    from popscope.service.links import Link
    from popscope.service.results import Result

app = typer.Typer(
    help="Explore the future of the UK's population.",
    add_completion=False,
    pretty_exceptions_enable=False,
)


class Table(StrEnum):
    SUMMARY = "summary"
    POPULATION = "population"
    PLACES = "places"
    FAN = "fan"
    INTERVALS = "intervals"
    SENSITIVITY = "sensitivity"


class Format(StrEnum):
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"


@app.command()
def serve(
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=1, max=65535)] = 8050,
    workers: Annotated[int, Option(min=1, max=64, help="Web worker processes.")] = 2,
) -> None:
    """Serve the dashboard. GET /healthz says when it is ready."""
    from popscope.app import create_app
    from popscope.service import server

    server.check_address(host, port)
    _say("Loading. The first start compiles the engine, which takes a minute or two.")
    url = f"http://{server.address(host, port)}/"
    server.serve(create_app().server, host, port, workers, lambda: _say(f"Popscope is at {url}"))


@app.command()
def run(
    scenario: Annotated[
        str, Argument(help="A link, its query string, or a JSON file with the same keys.")
    ],
    table: Table = Table.SUMMARY,
    area: Annotated[str | None, Option(help="A GSS code, such as W92000004.")] = None,
    group: Annotated[str | None, Option(help="An ethnic group's code, such as IND.")] = None,
    by: Annotated[str, Option(help="For the population table: any of area,group,sex,age.")] = "",
    level: Annotated[str | None, Option(help="For areas: regions or authorities.")] = None,
    working_ages: Annotated[str, Option(help="Such as 20-64, or 16-spa.")] = "15-64",
    engine: Annotated[str | None, Option(help="cohort, or micro: person by person.")] = None,
    sample: Annotated[str | None, Option(help="For micro; 5000000 people by default.")] = None,
    replicates: Annotated[int | None, Option(help="For micro's fan; 5 by default.")] = None,
    people: Annotated[Path | None, Option(help="For micro: save them as Parquet here.")] = None,
    seed: Annotated[int | None, Option(help="For the fan's draws, or the sample.")] = None,
    draws: Annotated[int | None, Option(help="For the fan; 1000 by default.")] = None,
    format: Annotated[Format | None, Option(help="By default csv, or as -o ends.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write here.")] = None,
) -> None:
    """Project a scenario and write a table of its results."""
    from popscope.service import links

    link = links.read(scenario)
    options = {
        "area": area,
        "group": group,
        "level": level,
        "engine": engine,
        "sample": sample,
        "replicates": replicates,
        "seed": seed,
        "draws": draws,
    }
    for key, value in options.items():
        link = link if value is None else link.with_value(key, value)
    if by and table != Table.POPULATION:
        raise InputError("by: only the population table can be divided; add --table population")
    format = format or next((f for f in Format if output and output.suffix == f".{f}"), Format.CSV)
    if format == Format.XLSX and output is None and sys.stdout.isatty():
        raise InputError("format: xlsx is not text; name a file with -o")

    if link.run.engine != "micro" and (sample or replicates or people):
        raise InputError("engine: --sample, --replicates and --people need --engine micro")

    result, where = _project(link, people), (link.view.area, link.view.group)
    if table == Table.POPULATION:
        frame = result.population(by, *where, link.view.level)
    elif table == Table.PLACES:
        frame = result.places(link.view.level, *where, working_ages)
    elif table == Table.SUMMARY:
        frame = result.summary(*where, working_ages)
    elif table == Table.INTERVALS:
        frame = result.intervals(link.view.group)
    elif table == Table.SENSITIVITY:
        with _progress("Moving each factor") as progress:
            frame = result.sensitivity(link.view.group, progress)
    else:
        keys = {key: getattr(link.run, key) for key in ("draws", "seed", "replicates")}
        with _progress("Drawing the fan") as progress:
            frame = result.fan(*where, working_ages, progress=progress, **keys)

    from popscope.exports import tables

    warnings = result.warnings
    if table != Table.POPULATION and str(link.view.working_ages) not in ("15-64", working_ages):
        warnings.append(f"Working ages are {working_ages}, not the link's: see --working-ages.")
    facts = link.baseline.facts
    if format == Format.XLSX:
        about = {"Link": [f"/?{link.to_query()}"], "Warning": warnings}
        about |= {"Estimate": list(facts.estimates), "Source": list(facts.sources)}
        content = tables.to_xlsx(frame, about)
    else:
        content = tables.to_csv(frame) if format == Format.CSV else tables.to_json(frame)
    if output:
        output.write_bytes(content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
    for warning in warnings:
        _say(f"warning: {warning}")
    if facts.residual_migration and table in (Table.SUMMARY, Table.PLACES):
        _say("note: Migration is a residual here, and includes moves within the country.")
    if link.view.group or "group" in by:
        _say(f"note: {facts.estimates[0]}")


def _project(link: "Link", people_path: Path | None) -> "Result":
    from popscope.service.micro import MicroRun

    if link.run.engine == "cohort":
        from popscope.service import results

        return results.project(link.scenario)

    simulation = MicroRun.of(link)
    simulation.check_area(link.view.area)
    if people_path and (people_path.is_dir() or not people_path.parent.is_dir()):
        raise InputError(f"people: {people_path} is not a file in a folder that exists")
    with _progress(f"Simulating {link.run.sample:,} people") as progress:
        if people_path:
            simulated, everyone = simulation.with_people(progress)
        else:
            simulated = simulation.compute(progress)

    # Only now, so that pandas does not add to the run's peak of memory.
    from popscope.exports import parquet
    from popscope.service import people, results

    if people_path:
        about = {
            "about": "Simulated people, not real ones. Ethnic groups are Popscope's estimate.",
            "link": f"/microsimulation?{link.to_query()}",
            "real_people_for_each": str(simulated.weight),
        }
        parquet.write(people.tables(everyone, link.baseline.facts), people_path, about)
    return results.of_simulation(link.baseline.expand(link.scenario), simulation, simulated)


@app.command("history")
def replay_history(
    area: Annotated[str, Option(help="K04000001 (England and Wales) or S92000003 (Scotland).")],
    start: Annotated[
        str, Option("--from", metavar="YEAR", help="Migration stops on 1 January of this year.")
    ],
    to: Annotated[
        str | None, Option(metavar="YEAR", help="It starts again on 1 January of this year.")
    ] = None,
    basis: Annotated[str, Option(help="Births follow both sexes (both), or women.")] = "both",
    scale: Annotated[
        str, Option(metavar="PERCENT", help="Keep this much of the migration: 0 to 200.")
    ] = "0",
) -> None:
    """Write the population on each 1 January since 1855, with and without migration."""
    import pandas as pd

    from popscope.engine.history import YEARS
    from popscope.exports import tables
    from popscope.service import history, links

    keys = {"history_area": area, "from": start, "to": to, "basis": basis, "scale": scale}
    past = links.from_pairs(pair for pair in keys.items() if pair[1] is not None).past
    runs = {"actual": history.actual(past.area), "no_migration": history.changed(past)}
    frame = pd.DataFrame({"year": YEARS} | {name: run.total.round() for name, run in runs.items()})
    sys.stdout.buffer.write(tables.to_csv(frame))
    sys.stdout.flush()
    for warning in history.warnings(past):
        _say(f"warning: {warning}")
    for caveat in history.caveats(past):
        _say(f"note: {caveat}")


@app.command()
def calibrate(
    sources: Annotated[Path, Option(exists=True, file_okay=False, help="The official files.")],
    figures: Annotated[Path, Option(exists=True, file_okay=False, help="Published figures.")],
    output: Annotated[
        Path | None, Option("--output", "-o", help="A folder; by default, the package's own.")
    ] = None,
) -> None:
    """Compute the shipped baselines from official files (docs/data.md lists them)."""
    from popscope.data import storage
    from popscope.data.calibration import ew1991, gb2008, history, uk2011, uk2024
    from popscope.data.calibration.inputs import Inputs

    inputs = Inputs(sources, figures)
    for calibration in (uk2024, uk2011, gb2008, ew1991):
        _say(f"Calibrating {calibration.__name__.rpartition('.')[2]}")
        for path in storage.save(calibration.calibrate(inputs), output or storage.SHIPPED):
            print(path)
    _say("Calibrating history")
    for area, record in history.calibrate(inputs).items():
        print(storage.save_history(area, record, output or storage.SHIPPED))


@app.command()
def validate(format: Annotated[Format, Option(help="csv or json.")] = Format.CSV) -> None:
    """Set published results beside ours. Exits 1 if one is missed for no stated cause."""
    from popscope.exports import tables
    from popscope.service.evidence import table

    if format == Format.XLSX:
        raise InputError("format: validate writes csv or json")
    frame = table.as_frame()
    sys.stdout.buffer.write((tables.to_csv if format == Format.CSV else tables.to_json)(frame))
    sys.stdout.flush()
    _say(", ".join(f"{count} {verdict}" for verdict, count in frame.verdict.value_counts().items()))
    if ((frame.verdict == "outside") & (frame.cause == "")).any():
        raise typer.Exit(1)


@app.command("baselines")
def list_baselines(action: Annotated[str, Argument(help="list.")] = "list") -> None:
    """List the baselines, their years and their presets."""
    import pandas as pd

    from popscope.exports import tables
    from popscope.service import baselines

    if action != "list":
        raise InputError("baselines: the only action is list")
    rows = [
        (
            each.facts.id,
            each.facts.name,
            each.facts.base_year,
            each.last_year,
            " ".join(each.facts.presets),
        )
        for each in baselines.available()
    ]
    columns = ["id", "name", "base_year", "last_year", "presets"]
    sys.stdout.buffer.write(tables.to_csv(pd.DataFrame(rows, columns=columns)))


@contextmanager
def _progress(label: str) -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=1)
        yield lambda done: bar.update(task, completed=done)


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def main(arguments: list[str] | None = None) -> int:
    """Bad input of any kind exits 2, with one line that names the cause."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        return app(arguments or ["--help"], prog_name="popscope", standalone_mode=False) or 0
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        cause = str(error)
    except typer.TyperException as error:
        cause = error.format_message()
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    _say(f"error: {' '.join(cause.split())}")
    return 2
