"""The commands. Each imports its workflow when it runs, so that --help is instant."""

import os
from pathlib import Path

import click

from mpe_report.cli import options, terminal
from mpe_report.errors import InputError
from mpe_report.settings import Layer
from mpe_report.version import __version__

_PATH = click.Path(path_type=Path, readable=False)


class _Commands(click.Group):
    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """A file in place of a command gets the lines to type."""
        first = Path(args[0])
        if args[0] not in self.commands and (first.suffix or os.path.exists(first)):
            verbs = ("check",) if first.suffix.lower() == ".docx" else ("build", "calc")
            lines = "".join(f'\n  mpe-report {verb} "{first}"' for verb in verbs)
            raise InputError(f"say what to do with {first}. Type one of these:{lines}\n  mpe-report serve")
        return super().resolve_command(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="mpe-report", message="%(prog)s %(version)s")
def cli() -> None:
    """Turn a radio's tune-up sheet into the RF exposure section of its filing.

    Exit status: 0 all is well; 1 done, but it needs attention; 2 bad input, and nothing was written for it.
    """


@cli.command()
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@click.option("-o", "--output", type=_PATH, default="reports", help="A folder, or for one input a file.  [reports]")
@click.option("--to", metavar="LIST", multiple=True, help="docx, md, xlsx, json, csv, pdf; with commas.  [docx,md]")
@click.option("--summary", type=_PATH, metavar="FILE.xlsx", help="Also write the closing table as a workbook.")
@click.option("--watch", is_flag=True, help="Keep running, and rebuild when a sheet is saved.")
@options.force
@options.with_settings
def build(
    inputs: tuple[str, ...],
    output: Path,
    to: tuple[str, ...],
    summary: Path | None,
    watch: bool,
    force: bool,
    flags: Layer,
) -> int:
    """Write the report section for sheets, folders or wildcards.

    \b
    Example:
      mpe-report build sample_inputs/router.xlsx --layout tune-up --set fcc_id=ABC-123
    """
    from mpe_report.cli.building import build_once, keep_building
    from mpe_report.workflows.build.running import Request

    formats = [name.strip(" .").lower() for names in to for name in names.split(",") if name.strip()]
    request = Request(inputs, output, list(dict.fromkeys(formats)), flags, force)
    return keep_building(request, summary) if watch else build_once(request, summary)[0]


@cli.command()
@click.argument("sheet_path", type=_PATH, metavar="INPUT")
@options.as_json
@options.with_settings
def calc(sheet_path: Path, as_json: bool, flags: Layer) -> int:
    """Show the results and write nothing.

    \b
    Example:
      mpe-report calc sample_inputs/gateway.csv --distance 25cm
    """
    from mpe_report.cli import results
    from mpe_report.writers.data import results_of

    evaluation = results.evaluated(sheet_path, flags)
    if as_json:
        results.show_json(results_of(evaluation))
    else:
        results.show_evaluation(evaluation)
    return int(not evaluation.passes)


@cli.command()
@click.argument("file", type=_PATH, metavar="FILE.xlsx")
@options.force
def init(file: Path, force: bool) -> int:
    """Write a starter workbook.

    \b
    Example:
      mpe-report init device.xlsx
    """
    from mpe_report.workflows.init import write_starter

    write_starter(file, force=force)
    terminal.say(f'Wrote {file}. Replace its example rows with your own, then run: mpe-report build "{file}"')
    return 0


@cli.command()
@click.argument("name", required=False)
@click.option("-o", "--output", type=_PATH, metavar="FILE.j2", help="Where to put the copy.  [my-NAME.j2]")
@click.option("--macros", is_flag=True, help="Also copy the shared macros, to edit the tables and sentences in them.")
@options.force
def layouts(name: str | None, output: Path | None, macros: bool, force: bool) -> int:
    """List the layouts, or copy one out to edit.

    \b
    Example:
      mpe-report layouts tune-up -o my.j2
    """
    from mpe_report.report.layouts import TEMPLATES, find_layout, layout_names
    from mpe_report.workflows.outputs import save

    if name is None:
        terminal.table(("Layout", "What it prints"), [(known, find_layout(known).summary) for known in layout_names()])
        terminal.say()
        terminal.say("Copy one to edit with: mpe-report layouts NAME -o my.j2")
        return 0
    source = find_layout(name).path
    target = output or Path(f"my-{source.name}")
    sources = {target: source}
    if macros:
        sources |= {target.parent / "shared" / path.name: path for path in TEMPLATES.glob("shared/*.j2")}
    save({copy: path.read_bytes() for copy, path in sources.items()}, sources.values(), force=force)
    terminal.say(f'Wrote {target}. Edit it, then build with: --layout "{target}"')
    return 0


@cli.command()
@click.argument("file", type=_PATH)
@click.option("--against", type=_PATH, metavar="INPUT", help="Also compare its tables and sentences with this sheet.")
@options.as_json
@options.with_settings
def check(file: Path, against: Path | None, as_json: bool, flags: Layer) -> int:
    """Recompute the figures printed in a sheet or a Word report.

    \b
    Example:
      mpe-report check reports/router.docx
    """
    from mpe_report.cli import results
    from mpe_report.workflows.check import check_file

    audit = check_file(file, flags, against)
    terminal.warnings(audit.unread)
    if as_json:
        results.show_json(audit.as_data())
    else:
        results.show_audit(audit)
    return int(bool(audit.findings or audit.unsure))


@cli.command()
@click.argument("old", type=_PATH)
@click.argument("new", type=_PATH)
@click.option("-o", "--output", type=_PATH, metavar="NOTE", help="Also write a change note, as .docx or .md.")
@options.as_json
@options.force
@options.with_settings
def diff(old: Path, new: Path, output: Path | None, as_json: bool, force: bool, flags: Layer) -> int:
    """Show what a change of the sheet does to the results.

    \b
    Example:
      mpe-report diff sample_inputs/router.xlsx sample_inputs/router-retuned.xlsx -o change-note.docx
    """
    from mpe_report.cli import results
    from mpe_report.workflows.diff import compare, write_note

    comparison = compare(results.evaluated(old, flags), results.evaluated(new, flags))
    if output:
        write_note(comparison, output, force=force)
    if as_json:
        results.show_json(comparison.as_data())
    else:
        results.show_changes(comparison.variables())
    if output:
        terminal.note(f"Wrote {output}.")
    return int(comparison.has_changes)


@cli.command()
@click.argument("report", type=_PATH, metavar="REPORT.docx")
@click.argument("sheet_path", type=_PATH, metavar="INPUT")
@click.option("-o", "--output", type=_PATH, metavar="OUT.docx", help="Write a copy, and leave the report as it is.")
@click.option("--adopt", is_flag=True, help="Also update its hand-made tables and sentences, as tracked changes.")
@click.option("--track-changes", is_flag=True, help="Write the changes as Word revisions.")
@click.option("--forget", is_flag=True, help="Do not use the settings that the report remembers.")
@options.force
@options.with_settings
def update(
    report: Path,
    sheet_path: Path,
    output: Path | None,
    adopt: bool,
    track_changes: bool,
    forget: bool,
    force: bool,
    flags: Layer,
) -> int:
    """Bring the lab's own Word report up to date.

    For tables that were typed by hand, add --adopt. For a generated section, type {{ mpe.section }} in the report.

    \b
    Example:
      mpe-report update reports/router.docx sample_inputs/router-retuned.xlsx --track-changes
    """
    from mpe_report.cli import results
    from mpe_report.workflows.update import update_report

    updated = update_report(
        report, sheet_path, flags, output, track=track_changes, force=force, forget=forget, adopt=adopt
    )
    results.show_update(updated, track_changes)
    return int(updated.needs_attention)


@cli.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8731, help="0, or a busy one, picks a free one.  [8731]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int, no_browser: bool) -> int:
    """Open the page, on which all of this is done without a terminal.

    \b
    Example:
      mpe-report serve
    """
    from mpe_report.web.server import serve_page

    def announce(address: str) -> None:
        click.echo(f"The page is at {address}")
        click.echo("Keep this window open while you use it. Ctrl+C stops it.")
        if not no_browser:
            import webbrowser

            webbrowser.open(address)

    serve_page(port, announce)
    return 0
