"""`georges cases`."""

import json
from pathlib import Path
from typing import Any

import click

from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.cli.options import (
    PATH,
    casebase_option,
    find_casebase_here,
    json_option,
    language_options,
    measuring_options,
    triple_option,
)
from georges_plugin.cli.progress import progress_bar
from georges_plugin.errors import InputError
from georges_plugin.model.report import exit_code
from georges_plugin.model.triple import CURVES, Curve, Triple
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.sources.configuration import load_settings

curve_option = click.option(
    "--curve",
    type=click.Choice(CURVES),
    default="clip",
    show_default=True,
    help="How the triple is meant: clip, as --triple of clean applies it, or stretch, as in a "
    "Levels dialog and in review.",
)


@click.group()
def cases() -> None:
    """Gather, exchange and look after cases."""


@cases.command()
@click.argument("image", type=PATH)
@triple_option("The triple that cleans this page well.", required=True)
@curve_option
@click.option("--document", "name", help="The page's document. Default: the image's folder.")
@measuring_options
def add(image: Path, triple: Triple, curve: Curve, name: str | None, **options: Any) -> None:
    """Store a page and its triple as a case.

    If there is no case base yet, georges.sqlite is created beside the image.
    """
    from georges_plugin.casebase.recognising import recognise_scans
    from georges_plugin.casebase.store import add_cases
    from georges_plugin.pipeline.operator.teaching_cases import make_case
    from georges_plugin.sources.opening import open_source

    if image.is_dir():
        raise InputError(image, "is a folder; give one image")
    settings, manager = load_settings(image, **options), plugin_manager()
    document = recognise_scans(open_source(image, settings), settings.casebase)
    path = find_writable_casebase(settings.casebase, document.folder)
    new_cases = [make_case(manager, scan, triple, curve, name, settings) for scan in document.scans]
    for case_id in add_cases(path, new_cases):
        click.echo(f"case {case_id} stored in {click.format_filename(path)}")


@cases.command()
@casebase_option
@click.option(
    "--keep",
    type=click.FloatRange(0, 1, min_open=True),
    default=0.1,
    show_default=True,
    help="The share of the cases to keep.",
)
@click.option("-o", "--output", type=PATH, metavar="FILE", help="Write a new case base instead.")
def prune(casebase: Path | None, keep: float, output: Path | None) -> None:
    """Keep the cases that stand best for all the others.

    A copy of the whole base is left beside it.
    """
    from georges_plugin.casebase import pruning

    before, after, backup = pruning.prune(find_casebase_here(casebase), keep, output)
    click.echo(f"{after} of {before} case(s) kept")
    if backup:
        click.echo(f"the whole base is in {click.format_filename(backup)}")


@cases.command()
@casebase_option
@json_option
def stats(casebase: Path | None, as_json: bool) -> None:
    """Count the cases and show the range of their triples."""
    from georges_plugin.casebase.store import statistics

    path = find_casebase_here(casebase)
    found = statistics(path)
    if as_json:
        click.echo(json.dumps(found))
        return
    name = "the starter cases (synthetic)" if path == STARTER else click.format_filename(path)
    click.echo(f"{name}, format {found['format_version']}")
    click.echo(f"{found['cases']} case(s) from {found['documents']} document(s)")
    if found["lessons"]:
        click.echo(f"{found['lessons']} lesson(s)")
    for origin, count in (found["origins"] | found["curves"]).items():
        click.echo(f"  {origin}: {count}")
    for column, (low, mean, high) in found["ranges"].items():
        click.echo(f"{column:<12} {low:.3f} to {high:.3f}, mean {mean:.3f}")


@cases.command("import")
@click.argument("file", type=PATH)
@click.option(
    "--levels",
    type=click.Choice(["0-1", "0-255", "percent"]),
    help="The scale of the levels. Needed if they go above 1 without a % sign.",
)
@click.option("--inverse-gamma", is_flag=True, help="A gamma above 1 lightens, as in ImageMagick.")
@curve_option
@language_options
@casebase_option
def import_(
    file: Path,
    levels: str | None,
    inverse_gamma: bool,
    curve: Curve,
    casebase: Path | None,
    **options: Any,
) -> int:
    """Add the cases of a CSV file: past choices, or an export.

    Its headings are image (a scan or a document), ocr (optional), black_level, white_level and
    gamma. Paths are relative to the file. What the case base holds is merged with the file: where
    both decide the same thing, the newer wins, and a line says so.
    """
    from georges_plugin.casebase.decisions import list_bases
    from georges_plugin.casebase.incoming import (
        ADDED,
        CASE,
        CHANGED,
        DECISION,
        LESSON,
        UNCHANGED,
        open_incoming,
    )
    from georges_plugin.pipeline.commands.import_cases import Conventions, read_past_choices

    conventions = Conventions(levels, inverse_gamma, curve)
    with open_incoming() as rows:
        with progress_bar("Rows") as advance:
            errors, is_export = read_past_choices(
                plugin_manager(), file, conventions, options, advance, rows
            )
        for error in errors:
            click.echo(f"georges: {error}", err=True)
        if rows.is_empty and errors:
            return exit_code(0, len(errors))
        if rows.is_empty and not is_export:
            raise InputError(file, "names no page that shows text to measure")
        named = load_settings(file, casebase=casebase).casebase
        path = find_writable_casebase(named, file.parent)
        rows.merge_into(path, list_bases(named, file.parent))
    for note in rows.notes:
        click.echo(click.format_filename(note))
    for kind in CASE, DECISION, LESSON:
        new, changed, same = (rows.counts[kind, how] for how in (ADDED, CHANGED, UNCHANGED))
        if new or changed or same or (kind == CASE and not rows.counts):
            known = f"{changed + same} known" + (f", of which {changed} changed" if changed else "")
            click.echo(f"{new} {kind}(s) added to {click.format_filename(path)}, {known}")
    if not (inverse_gamma or is_export):
        click.echo("a gamma above 1 was taken to darken; if it lightens, use --inverse-gamma")
    return 1 if errors else 0


@cases.command()
@click.argument("file", type=PATH)
@casebase_option
def export(file: Path, casebase: Path | None) -> None:
    """Write the cases, lessons and decisions to a CSV file that `import` restores."""
    from georges_plugin.casebase.exchange import export_cases

    count, decisions, lessons, marks = export_cases(find_casebase_here(casebase), file)
    also = f", and {decisions} decision(s)" if decisions else ""
    click.echo(f"{count} case(s) exported{also}")
    if lessons:
        click.echo(f"{lessons} lesson(s) exported")
    if marks:
        click.echo(f"{marks} mark(s) of the blind rating are not exported; keep the case base")


@cases.command("list")
@casebase_option
@json_option
def list_(casebase: Path | None, as_json: bool) -> None:
    """List the cases, one a line, and then the lessons that `pages set --teach` stored."""
    from georges_plugin.casebase.lesson_table import load_lessons
    from georges_plugin.casebase.store import list_cases

    path = find_casebase_here(casebase)
    columns = "id", "teaches", "document", "page", "added"
    lessons = [{name: getattr(lesson, name) for name in columns} for lesson in load_lessons(path)]
    _print_tables({"cases": list_cases(path)} | ({"lessons": lessons} if lessons else {}), as_json)


@cases.command()
@click.argument("ids", metavar="ID...", type=int, nargs=-1, required=True)
@casebase_option
def remove(ids: tuple[int, ...], casebase: Path | None) -> None:
    """Remove cases or lessons, by the ids that `list` shows."""
    from georges_plugin.casebase.store import remove_cases

    remove_cases(find_casebase_here(casebase), ids)
    click.echo(f"{len(set(ids))} case(s) removed")


@cases.command()
@casebase_option
@json_option
def ratings(casebase: Path | None, as_json: bool) -> None:
    """Show the results of the blind rating in `georges serve`."""
    from georges_plugin.casebase.ratings import tabulate_ratings

    _print_tables({"methods": tabulate_ratings(find_casebase_here(casebase, "ratings"))}, as_json)


def _print_tables(tables: dict[str, list[dict[str, Any]]], as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(tables))
        return
    for number, rows in enumerate(filter(None, tables.values())):
        lines = (
            "\t".join(map(_format_cell, cells)) for cells in [rows[0], *map(dict.values, rows)]
        )
        click.echo(("\n" if number else "") + "\n".join(lines))


def _format_cell(value: object) -> str:
    if isinstance(value, dict):
        return json.dumps(value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)
