import pytest

from rcpsp import cli


@pytest.fixture
def command(capsys):
    """Runs the command line in this process, and returns its exit status, output and errors."""

    def run(*arguments):
        status = cli.run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
