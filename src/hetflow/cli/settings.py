"""The settings given on the command line."""

from argparse import Namespace

from hetflow.config.options import parse_assignments
from hetflow.model import Json


def given_settings(arguments: Namespace) -> Json:
    measure = [f"measure={name}" for name in arguments.measure]
    return parse_assignments(arguments.set + measure)
