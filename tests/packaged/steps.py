"""Keys that both the built program and an installed one must answer."""


def open_the_manual_and_quit(desktop):
    desktop.press("F1")
    desktop.wait_for_window("PopCycle Manual")
    desktop.press("Escape")
    desktop.wait_for_window("- PopCycle")
    desktop.press("ctrl+q")
