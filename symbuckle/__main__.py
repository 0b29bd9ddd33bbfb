from symbuckle.cli.main import main

main()
