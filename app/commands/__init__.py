"""One module a subcommand. Each has `add_arguments` and `run`, and imports heavy code only in `run`."""
