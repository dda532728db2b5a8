from hybrid_wdp.cli import main

main()
