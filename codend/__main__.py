from codend.cli import main

main()
