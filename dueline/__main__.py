from dueline.cli import main

main()
