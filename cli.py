"""The `popscope` command. Each command imports what it needs, so that `--help` is quick."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from popscope.engine.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from popscope.service.links import Link
    from popscope.service.results import Result

app = typer.Typer(
    help="Explore the future of the UK's population.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
baselines_app = typer.Typer(help="List, export and remove baselines.")
app.add_typer(baselines_app, name="baselines")


class Table(StrEnum):
    SUMMARY = "summary"
    POPULATION = "population"
    PLACES = "places"
    FAN = "fan"
    INTERVALS = "intervals"
    SENSITIVITY = "sensitivity"


_SLOW_TABLES = (Table.FAN, Table.SENSITIVITY)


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
    from popscope.service import server, settings

    server.check_address(host, port)
    _say("Loading. The first start compiles the engine, which takes a minute or two.")
    url = f"http://{server.address(host, port)}{settings.path_prefix()}/"
    application = create_app(on_loopback=server.is_loopback(host)).server
    server.serve(application, host, port, workers, lambda: _say(f"Popscope is at {url}"))


@app.command()
def worker(
    processes: Annotated[int, Option(min=1, max=256, help="Jobs to run at once.")] = 1,
) -> None:
    """Take slow work from the Redis at POPSCOPE_BROKER_URL."""
    from popscope.service import settings, stores

    settings.check()
    if not settings.broker_url():
        raise InputError("POPSCOPE_BROKER_URL: set it, such as to redis://127.0.0.1:6379/0")
    stores.redis()  # Says so if the extra is not installed.

    from popscope.service.jobs import cluster

    cluster.work(processes)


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
    format = _format_of(format, output)
    if link.run.engine != "micro" and (sample or replicates or people):
        raise InputError("engine: --sample, --replicates and --people need --engine micro")

    from popscope.service.bars import progress_bar

    result = _project(link, people)

    from popscope.service import tables

    with progress_bar(f"Working out the {table}", show=table in _SLOW_TABLES) as progress:
        frame = tables.of_result(result, link, table, by, working_ages, progress)
    warnings = result.warnings
    if table != Table.POPULATION and str(link.view.working_ages) not in ("15-64", working_ages):
        warnings.append(f"Working ages are {working_ages}, not the link's: see --working-ages.")
    facts = link.baseline.facts
    about = {"Link": [f"/?{link.to_query()}"], "Warning": warnings}
    _write(
        frame, format, output, about | {"Estimate": [*facts.estimates], "Source": [*facts.sources]}
    )
    for warning in warnings:
        _say(f"warning: {warning}")
    for note in tables.notes(link, table, by):
        _say(f"note: {note}")


@app.command()
def sweep(
    scenario: Annotated[str, Argument(help="As for run: what the scenarios have in common.")],
    vary: Annotated[list[str], Option(help="KEY=A,B,C. Repeat it for a grid.")],
    table: Table = Table.SUMMARY,
    area: Annotated[str | None, Option(help="A GSS code, such as W92000004.")] = None,
    group: Annotated[str | None, Option(help="An ethnic group's code, such as IND.")] = None,
    by: Annotated[str, Option(help="For the population table: any of area,group,sex,age.")] = "",
    working_ages: Annotated[str, Option(help="Such as 20-64, or 16-spa.")] = "15-64",
    format: Annotated[Format | None, Option(help="By default csv, or as -o ends.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write here.")] = None,
) -> None:
    """Run every combination of some values, and write their results as one table."""
    from popscope.service import links, sweeps

    format, link = _format_of(format, output), links.read(scenario)
    frame = sweeps.sweep(
        scenario,
        sweeps.read_vary(vary),
        table=table,
        by=by,
        working_ages=working_ages,
        area=area,
        group=group,
    )
    facts = link.baseline.facts
    about = {"Link": [f"/?{link.to_query()}"], "Varied": vary}
    _write(
        frame, format, output, about | {"Estimate": [*facts.estimates], "Source": [*facts.sources]}
    )
    if (frame["warning"] != "").any():
        _say("warning: Some scenarios could not be run as asked: see the column warning.")


def _format_of(format: Format | None, output: Path | None) -> Format:
    format = format or next((f for f in Format if output and output.suffix == f".{f}"), Format.CSV)
    if format == Format.XLSX and output is None and sys.stdout.isatty():
        raise InputError("format: xlsx is not text; name a file with -o")
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"output: {output} is not a file in a folder that exists")
    return format


def _write(
    frame: "pd.DataFrame",
    format: Format = Format.CSV,
    output: Path | None = None,
    about: dict[str, list[str]] | None = None,
) -> None:
    from popscope.exports import tables

    if format == Format.XLSX:
        _put(tables.to_xlsx(frame, about or {}), output)
    else:
        _put((tables.to_csv if format == Format.CSV else tables.to_json)(frame), output)


def _put(content: bytes, output: Path | None) -> None:
    if output:
        output.write_bytes(content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()


def _project(link: "Link", people_path: Path | None) -> "Result":
    from popscope.service.bars import progress_bar
    from popscope.service.micro import MicroRun

    if link.run.engine == "cohort":
        from popscope.service import results

        return results.project(link.scenario)

    simulation = MicroRun.of(link)
    simulation.check_area(link.view.area)
    if people_path and (people_path.is_dir() or not people_path.parent.is_dir()):
        raise InputError(f"people: {people_path} is not a file in a folder that exists")
    with progress_bar(f"Simulating {link.run.sample:,} people") as progress:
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
    from popscope.service import history, links, tables

    keys = {"history_area": area, "from": start, "to": to, "basis": basis, "scale": scale}
    past = links.from_pairs(pair for pair in keys.items() if pair[1] is not None).past
    _write(tables.of_past(past))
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
    from popscope.service.evidence import table

    if format == Format.XLSX:
        raise InputError("format: validate writes csv or json")
    frame = table.as_frame()
    _write(frame, format)
    _say(", ".join(f"{count} {verdict}" for verdict, count in frame.verdict.value_counts().items()))
    if ((frame.verdict == "outside") & (frame.cause == "")).any():
        raise typer.Exit(1)


@app.command("import")
def import_files(
    files: Annotated[list[Path], Argument(help="ONS workbooks, tables, or an exported baseline.")],
    name: Annotated[str | None, Option(help="What to call it.")] = None,
    year: Annotated[int | None, Option(help="For a table with no year, or with several.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only show what is understood.")] = False,
) -> None:
    """Make a baseline from files, and print its id. `baselines templates` gives examples."""
    from popscope.service import importing

    found = importing.preview(importing.read_files(files), name, year)
    for heading, text in found.totals.items():
        _say(f"{heading}: {text}")
    widest = max(each.max() for each in found.bands.values())
    for band, people in reversed(found.bands.items()):
        females, males = ("#" * round(24 * each / widest) for each in people)
        _say(f"{males:>24} {band:^11} {females}")
    _say(f"{'Males':>24} {'':11} Females")
    for remark in found.remarks:
        _say(f"note: {remark}")
    if not dry_run:
        print(found.save())


@baselines_app.callback(invoke_without_command=True)
def list_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_baselines()


@baselines_app.command("list")
def list_baselines() -> None:
    """List the baselines, their years and their presets."""
    from popscope.service import baselines, tables

    _write(tables.of_baselines())
    for baseline_id, fault in baselines.imports()[1].items():
        _say(f"warning: {baseline_id} cannot be used: {fault}")


@baselines_app.command()
def export(
    baseline: Annotated[str, Argument(help="An imported baseline's id.")],
    file: Annotated[Path | None, Argument(help="Where to write it.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="The same.")] = None,
) -> None:
    """Write an imported baseline as one file, for `popscope import` on another server."""
    from popscope.service import baselines

    content = baselines.export(baseline)
    if not (file or output) and sys.stdout.isatty():
        raise InputError(f"export: it is not text; name a file, such as -o {baseline}.popscope")
    _put(content, file or output)


@baselines_app.command()
def remove(baseline: Annotated[str, Argument(help="An imported baseline's id.")]) -> None:
    """Remove an imported baseline. Links to it work again if it is imported again."""
    from popscope.service import baselines

    baselines.remove(baseline)


@baselines_app.command()
def templates(
    folder: Annotated[Path, Argument(exists=True, file_okay=False)] = Path(),
) -> None:
    """Write example tables to import, with made-up numbers. Existing files are left alone."""
    from popscope.data.imports.templates import TEMPLATES

    for name, template in TEMPLATES.items():
        if not (folder / name).exists():
            (folder / name).write_bytes(template.content)
        print(folder / name)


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
