"""Results to pages and tables. This room scales and formats numbers, and computes no statistic."""

NO_PANGO = "no-pango"
"""The code of the refusal to print a PDF on a machine without that library."""
PANGO_ADVICE = (
    "the PDF was not written, because the Pango text library is missing. Install it, and run again: "
    "on Debian or Ubuntu, sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0; "
    "on macOS, brew install pango; on Fedora, sudo dnf install pango; with conda, conda install pango. "
    "A report in Word (docx) does not need it."
)
