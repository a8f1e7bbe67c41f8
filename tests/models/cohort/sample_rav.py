"""An invented .rav file in which every value is different."""

_LINES = """Test Creek, Title
7, Seed
20, Runs
12, Years
2, 5, Ages
2E-03, Tolerance
YES, -0.1, 2.1, Centers
Hoc4, Function
4.5,1800,0.6,-0.02, Parameters
1.1, 0.4, Marine mean and CV
Autoc, Marine pattern
0.3, 0.9, 0, Its parameters
2.2, 0.1, Flow mean and CV
Cycle, Flow pattern
1.5, 11, 3, Its parameters
yes, Depensation
350, 60, 0.25, Its parameters
NO, Recruits from adults
YES, Recruitment error
0, 0.35, 0.15, Its parameters
YES, Smolt survival
8, 2, 0, Its parameters
0, Breakpoints
1, Base regime
0.4  # the base rate, 2019
YES, Management error
50, 0.02, Its parameters
210, Lower threshold
640,4, Upper threshold and years
ER, What is stepped
0.05, Step
0.25, 1.5, First and last
9000, Age 1
4100, Age 2
1900, Age 3
650, Age 4
120, Age 5
0.55, Age 1 mortality
0.45, Age 2 mortality
0.35, Age 3 mortality
0.25, Age 4 mortality
0.15, Age 5 mortality
0.02, Age 2 maturation
0.2, Age 3 maturation
0.65, Age 4 maturation
1, Age 5 maturation
0.04, 0.06, Age 2 fishing
0.14, 0.16, Age 3 fishing
0.24, 0.26, Age 4 fishing
0.34, 0.36, Age 5 fishing
endofinput""".splitlines()


def rav(changes=None):
    """The file, with some lines replaced by number."""
    return "".join(f"{(changes or {}).get(n, line)}\n" for n, line in enumerate(_LINES, 1))
