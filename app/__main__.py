from rcpsp.cli import main

main()
