/* The command line: docs/configuration.md. */
#pragma once

int cli_main(int argc, char **argv); /* returns the exit status */
