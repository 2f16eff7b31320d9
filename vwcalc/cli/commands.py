"""The commands. Each imports its work when it is called, so that --help and --version load no mathematics."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Annotated

import typer
from typer import Argument, Option

from vwcalc import __version__
from vwcalc.cli.ignored_options import Command
from vwcalc.cli.options import By, Format, Options, Table, with_options
from vwcalc.errors import InputError

File = Annotated[str, Argument(metavar="FILE", help="The problem file, or - for standard input.", show_default=False)]

app = typer.Typer(
    help="Structural displacements by virtual work, in numbers or closed form, with the working.",
    epilog="Exit status: 0 done, 1 a check failed, 2 the file or the call is wrong, 3 the structure has no answer.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vwcalc {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command(cls=Command)
@with_options("format values case exact symbolic method full digits timeout strict")
def solve(
    given: Options,
    file: File,
    steps: Annotated[bool, Option("--steps", help="The whole hand calculation, from the reactions on.")] = False,
    members: Annotated[bool, Option("--members", help="A row for every member that a limit covers.")] = False,
    table: Annotated[
        Table | None, Option("--table", case_sensitive=False, help="That whole table, in place of the answers.")
    ] = None,
    by: Annotated[By | None, Option("--by", case_sensitive=False, help="Add up the work by these.")] = None,
    watch: Annotated[bool, Option("--watch", help="Solve again whenever the file is saved.")] = False,
    brief: Annotated[bool, Option("--brief", help="The answers only.")] = False,
    value: Annotated[str | None, Option("--value", metavar="NAME", help="One bare number, for shell scripts.")] = None,
) -> None:
    """Answer the file's questions, and show the working."""
    from vwcalc.cli import jobs
    from vwcalc.cli.solve import OneValue, Solve, SolveTable

    if table and (steps or members or value is not None):
        raise InputError("--table has no place beside --value, --steps or --members", hint="leave one of them out")
    if table and by and table != Table.work:
        raise InputError(f"--by has no place beside --table {table}", hint="use it with --table work")
    if steps and (value is not None or given.format == Format.csv or (brief and given.format != Format.json)):
        raise InputError("--steps has no place beside --value, --brief or CSV", hint="leave one of them out")
    if members and (value is not None or brief or given.format == Format.json):
        raise InputError("--members has no place beside --value, --brief or JSON", hint="use it with --format csv")
    if by and not table and (value is not None or given.format == Format.csv):
        raise InputError("--by has no place beside --value or CSV", hint="use it with the tables, or --format json")
    job: Callable[..., jobs.Outcome] = (
        Solve(jobs.style(given), jobs.choices(given), brief, given.full, steps, members, by and by.value)
        if value is None
        else OneValue(value, jobs.choices(given), given.digits)
    )
    if table:
        job = SolveTable(table.value, jobs.style(given), jobs.choices(given), brief, by and by.value)
    if not watch:
        return jobs.run(file, given, job)
    from vwcalc.cli.watch import watch as keep_watching

    jobs.settings_of(given)  # a wrong option is refused once, not at every save
    return keep_watching(file, partial(jobs.run, file, given, job))


@app.command(cls=Command)
@with_options("format values case exact method timeout strict")
def check(
    given: Options,
    paths: Annotated[
        list[str], Argument(metavar="PATH...", help="Problem files, or folders of them.", show_default=False)
    ],
    junit: Annotated[
        str | None, Option("--junit", metavar="OUT.xml", help="Also write the outcome as JUnit XML.")
    ] = None,
    workers: Annotated[int, Option("--jobs", "-j", min=1, metavar="N", help="How many files to check at once.")] = 1,
) -> None:
    """Test every `expect` and `limit` in files and folders."""
    from vwcalc.cli.check import check_all

    raise typer.Exit(check_all(paths, given, workers, junit))


@app.command(cls=Command)
@with_options("format values case exact full digits timeout strict")
def diff(
    given: Options,
    old: Annotated[str, Argument(metavar="OLD", help="A problem file, or a folder of them.", show_default=False)],
    new: Annotated[str, Argument(metavar="NEW", help="Its later version.", show_default=False)],
    tolerance: Annotated[
        str | None,
        Option("--tolerance", metavar="N%", help="Status 1 if an answer moved by more, or was not compared."),
    ] = None,
) -> None:
    """Which answers and verdicts changed, and how much each member and the loads caused."""
    from vwcalc.cli.diff import compare

    raise typer.Exit(compare(old, new, given, tolerance))


@app.command(cls=Command)
def example(name: Annotated[str | None, Argument(metavar="[NAME]", help="The problem to print.")] = None) -> None:
    """List the bundled problems, or print one to start from."""
    from vwcalc.cli.example import show

    show(name)


@app.command(cls=Command)
def schema() -> None:
    """Print the JSON Schema of the problem file, for editors."""
    from vwcalc.cli.console import print_data
    from vwcalc.present.formats.tabular import as_json
    from vwcalc.reading.syntax.schema import schema

    print_data(as_json(schema()))


@app.command(cls=Command)
@with_options("format digits")
def sections(
    given: Options,
    pattern: Annotated[
        list[str] | None, Argument(metavar="[PATTERN]", help="A profile, a family, or a pattern such as 'W12*'.")
    ] = None,
) -> None:
    """List rolled and hollow sections, with their properties."""
    from vwcalc.cli import jobs
    from vwcalc.present.data.profiles import profile_rows, profiles_data
    from vwcalc.present.sheets.studies.profiles import profiles_sheet
    from vwcalc.reading.sections.profiles import matching

    found = matching(" ".join(pattern or ()))
    data = profiles_data(found)
    jobs.show(jobs.style(given).written(lambda: profiles_sheet(found), lambda: data, lambda: profile_rows(data)))


@app.command("import", cls=Command)
def import_(
    file: Annotated[str, Argument(metavar="FILE", help="A .3dd, .csv, .s2k or .$2k file.", show_default=False)],
    output: Annotated[
        str | None, Option("--output", "-o", metavar="OUT.yaml", help="Write it here, not to standard output.")
    ] = None,
    profiles: Annotated[
        bool, Option("--profiles", help="Write a section that is named as a profile as one, for `size --catalogue`.")
    ] = False,
) -> None:
    """Turn a Frame3DD or SAP2000 model into a problem file."""
    from vwcalc.cli.convert import import_model

    import_model(file, output, profiles)


@app.command(cls=Command)
@with_options("format values exact symbolic digits timeout strict")
def reciprocal(given: Options, file: File) -> None:
    """Maxwell's flexibility matrix of the `find` points, and Betti's work of each pair of cases."""
    from vwcalc.cli import jobs
    from vwcalc.cli.studies.reciprocal import Reciprocal

    jobs.run(file, given, Reciprocal(jobs.style(given)))


@app.command(cls=Command)
@with_options("format plot values exact symbolic digits timeout strict")
def influence(given: Options, file: File) -> None:
    """The influence line of each `find` along `path`, and the vehicle's worst positions."""
    from vwcalc.cli import jobs
    from vwcalc.cli.studies.influence import Influence

    jobs.run(file, given, Influence(jobs.style(given), jobs.picture(given.plot)))


@app.command(cls=Command)
@with_options("format plot values case full digits strict")
def size(
    given: Options,
    file: File,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="OUT.yaml", help="Write the resized problem.")
    ] = None,
    catalogue: Annotated[
        bool, Option("--catalogue", "--catalog", help="Choose real profiles, each from its member's family.")
    ] = False,
) -> None:
    """The lightest sections that meet every `limit`."""
    from vwcalc.cli import jobs
    from vwcalc.cli.studies.size import Size

    job = Size(jobs.style(given), jobs.picture(given.plot), output, given.case, given.full, catalogue)
    jobs.run(file, given, job, output)


@app.command(cls=Command)
@with_options("format plot values case method digits timeout strict")
def sweep(
    given: Options,
    file: File,
    over: Annotated[
        list[str],
        Option("--over", metavar="NAME=START:STOP:STEP", help="A range, as in L=4:8:0.5. Repeat it for a grid."),
    ],
    until: Annotated[
        str | None, Option("--until", metavar="NAME=VALUE", help="Find where this answer reaches a value.")
    ] = None,
) -> None:
    """Each `find` over a range of one parameter, or a grid of several."""
    from vwcalc.cli import jobs
    from vwcalc.cli.studies.sweep import Sweep

    jobs.run(file, given, Sweep(jobs.style(given), jobs.picture(given.plot), over, until, jobs.choices(given)))


@app.command(cls=Command)
@with_options("values case exact symbolic timeout strict")
def plot(
    given: Options,
    file: File,
    output: Annotated[str, Option("--output", "-o", metavar="OUT", help="The picture: .svg, .png or .pdf.")],
    show: Annotated[
        list[str] | None,
        Option(
            "--show",
            metavar="VIEW",
            help="model, question, deflected, axial, shear, moment, torque, shear_z, moment_y, unit-load, work, "
            "utilisation, modes or all. Repeat it, or use commas.",
        ),
    ] = None,
    find: Annotated[
        str | None, Option("--find", metavar="NAME", help="The answer that unit-load and work show; else the first.")
    ] = None,
    line: Annotated[str | None, Option("--line", metavar="A", help="Only the elevation on a line of the grid.")] = None,
    level: Annotated[str | None, Option("--level", metavar="N", help="Only the plan of a level.")] = None,
    plane: Annotated[str | None, Option("--plane", metavar="x=30", help="Only what lies in a plane.")] = None,
) -> None:
    """Draw the model, its deflected shape and its diagrams."""
    from vwcalc.cli import jobs
    from vwcalc.cli.plot import Cut, Plot, views_named

    job = Plot(jobs.picture(output) or output, views_named(show or []), given.case, find, Cut(line, level, plane))
    jobs.run(file, given, job, output)


def _unless_watching(context: typer.Context, output: str | None) -> str | None:
    if output is None and not (context.params.get("watch") or context.resilient_parsing):
        context.fail("Missing option '--output' / '-o'.")
    return output


@app.command(cls=Command)
@with_options("values case exact symbolic method full digits timeout strict")
def report(
    given: Options,
    file: File,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="OUT",
            callback=_unless_watching,
            help="The sheet: .html, .pdf, .tex or .md. Needed unless --watch is given.",
        ),
    ] = None,
    brief: Annotated[
        bool, Option("--brief", help="Only the verdicts, model, reactions, governing working and input.")
    ] = False,
    watch: Annotated[
        bool, Option("--watch", is_eager=True, help="Show it in a browser, and renew it whenever the file is saved.")
    ] = False,
    no_open: Annotated[bool, Option("--no-open", help="With --watch: only print the address.")] = False,
    port: Annotated[
        int | None, Option("--port", min=0, max=65535, metavar="N", help="With --watch: this port, not any free one.")
    ] = None,
) -> None:
    """Write one self-contained calculation sheet."""
    from vwcalc.cli import jobs
    from vwcalc.cli.documents import require_writer
    from vwcalc.cli.report import Report

    job = Report(output or "", jobs.choices(given), given.full, given.digits or 4, brief)
    require_writer(job.output)
    if not watch:
        return jobs.run(file, given, job, output)
    from vwcalc.cli.live import watch_report

    return watch_report(file, given, job, port or 0, not no_open)


@app.command(cls=Command)
@with_options("fragment digits timeout strict")
def exercise(
    given: Options,
    file: File,
    output: Annotated[str, Option("--output", "-o", metavar="FOLDER", help="The folder to write.")],
    count: Annotated[int | None, Option("--count", min=1, metavar="N", help="This many, with the ids 1 to N.")] = None,
    roster: Annotated[
        str | None, Option("--roster", metavar="FILE.csv", help="One for each id: the column so headed, or the first.")
    ] = None,
    seed: Annotated[int, Option("--seed", metavar="N", help="Another seed gives other variants.")] = 0,
    sheets: Annotated[
        str, Option("--format", "-f", metavar="html|latex|pdf", help="How to write the sheets.")
    ] = "html",
    moodle: Annotated[bool, Option("--moodle", help="Also write the questions as Moodle XML.")] = False,
) -> None:
    """Give each student a variant of the problem, with a question sheet and a solution."""
    from vwcalc.cli.teaching.exercise import Order, set_exercise

    set_exercise(file, given, Order(output, count, roster, seed, sheets, moodle))


@app.command(cls=Command)
@with_options("format values digits timeout strict")
def mark(
    given: Options,
    problem: Annotated[
        str, Argument(metavar="PROBLEM", help="The problem file, or an exercise's folder.", show_default=False)
    ],
    working: Annotated[
        str | None, Argument(metavar="[WORKING]", help="A student's working, or a folder of ID.yaml.")
    ] = None,
    template: Annotated[bool, Option("--template", help="Print a blank working for the problem.")] = False,
    hints_only: Annotated[bool, Option("--hints-only", help="Withhold the right values.")] = False,
) -> None:
    """Judge each line of a student's working, and find the first slip."""
    from vwcalc.cli import jobs
    from vwcalc.cli.teaching import mark as job

    if template and (working is not None or hints_only or given.format != Format.table):
        raise InputError("--template has no place beside a working, --hints-only or --format", hint="leave one out")
    if template:
        return jobs.run(problem, given, job.blank)
    if working is None:
        raise InputError("there is no working to mark", hint="name its file, or start one with --template")
    raise typer.Exit(job.mark(problem, working, given, hints_only))


def parse_and_run() -> None:
    # Typer would build the options of every command, which takes longer than a small solve.
    named = [each for each in app.registered_commands if sys.argv[1:2] == [getattr(each.callback, "__name__", "")]]
    app.registered_commands = named or app.registered_commands
    app(prog_name="vwcalc")
