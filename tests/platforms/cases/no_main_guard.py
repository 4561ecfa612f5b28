import multiprocessing

import windsim

multiprocessing.set_start_method("spawn", force=True)  # the default on Windows and macOS
s = windsim.load_scenario("starter", {"duration": "1 years"})
print(windsim.run(s, replications=2, jobs=2).ranking())
