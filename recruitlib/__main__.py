from recruitlib.cli import main

main(prog_name="recruitlib")
