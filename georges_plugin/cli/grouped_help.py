"""Help that lists a command's options under headings, with the everyday ones first."""

import click

# Each option goes by its first long name.
HEADINGS = {
    "Everyday options": "output base-url pdf search reframe lang ocr casebase jobs "
    "verbose log help",
    "Where the results go": "masters into format bag replace on-failure scheduler",
    "Cleaning": "treatment colour margins pictures flatten other-side triple method texture "
    "deep-prior",
    "Reframing, step by step": "split straighten crop",
    "Turning and withholding pages": "upright withhold-blank withhold-targets",
    "Describing the document": "title metadata rights attribution direction behavior manifest",
    "Images and PDF": "keep-original bitonal pdf-greys pdf-picture-dpi pdf-parts "
    "image-format image-service image-api",
    "For readers": "search-service text cleaning-note",
    "Publishing again": "redo-approved new-addresses",
    "OCR and the anchor word": "tesseract tesseract-model word",
    "Reading packages": "join-folders image-group ocr-group allow-outside",
    "Downloads": "allow-downloads cache timeout max-download",
}
OWN = "Options"


class GroupedCommand(click.Command):
    """Any option that has no heading is the command's own, and comes first."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = {}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (row := option.get_help_record(ctx)):
                rows[next(name[2:] for name in option.opts if name.startswith("--"))] = row
        groups = {
            heading: [rows.pop(name) for name in names.split() if name in rows]
            for heading, names in HEADINGS.items()
        }
        for heading, group in ({OWN: list(rows.values())} | groups).items():
            if group:
                with formatter.section(heading):
                    formatter.write_dl(group)
