from pecia.api.cli import main

main()
