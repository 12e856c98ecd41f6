"""The settings given on the command line."""

from argparse import Namespace

from hetflow.config.options import parse_assignments
from hetflow.model import Json


def given_settings(arguments: Namespace) -> Json:
    measure = [f"measure={arguments.measure}"] if arguments.measure else []
    return parse_assignments(arguments.set + measure)
