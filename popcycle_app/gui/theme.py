"""Light and dark colors for the whole program."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = {"system": "As the &System", "light": "&Light", "dark": "&Dark"}
_COLORS = {  # light, dark
    "window": ("#F1F3F6", "#16191D"),
    "card": ("#FFFFFF", "#1F2329"),
    "field": ("#FFFFFF", "#14171B"),
    "stripe": ("#F6F8FA", "#252A31"),
    "button": ("#FBFCFD", "#2C323A"),
    "line": ("#D5DAE1", "#39414B"),
    "edge": ("#AEB6C1", "#56606C"),
    "text": ("#16191D", "#E6E9ED"),
    "quiet": ("#56606C", "#A5AEB9"),
    "off": ("#8E97A3", "#6C7682"),
    "accent": ("#0B67A3", "#62B5EA"),
    "on_accent": ("#FFFFFF", "#0D1216"),
    "tint": ("#DFEDF8", "#1D3A4F"),
    "wrong": ("#B3261E", "#FF9C92"),
    "wrong_tint": ("#FDECEA", "#44211F"),
    "caution": ("#FFF1C9", "#4A3B12"),
}
_ROLES = {
    "window": ("Window",),
    "card": ("Base", "ToolTipBase"),
    "stripe": ("AlternateBase",),
    "button": ("Button",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText"),
    "off": ("PlaceholderText",),
    "accent": ("Highlight", "Link", "Accent"),
    "on_accent": ("HighlightedText",),
}
_STYLE = """
#card {{ background: {card}; border: 1px solid {line}; border-radius: 6px; }}
#bar {{ background: {card}; border-top: 1px solid {line}; }}
#heading {{ color: {accent}; font-weight: bold; }}
#quiet {{ color: {quiet}; }}
#quiet:disabled {{ color: {off}; }}
#wrong {{ color: {wrong}; }}
#caution {{ background: {caution}; border-radius: 4px; padding: 3px 8px; }}
#assumed {{ background: {caution}; border: 2px solid #E69F00; }}
#news {{ background: {tint}; border-radius: 4px; padding: 3px 8px; }}
#cell {{ background: {field}; border: 1px solid {edge}; border-radius: 3px; padding: 1px 2px; }}
#cell:focus {{ border-color: {accent}; }}
#cell:disabled {{ background: {window}; border-color: {line}; }}
#cell[ranged="true"] {{ background: {tint}; border-left: 4px solid {accent}; }}
#cell[scheduled="true"] {{ background: {tint}; border: 1px dashed {accent}; font-style: italic; }}
#cell[wrong="true"] {{ background: {wrong_tint}; border-color: {wrong}; }}
#screen, #main {{
    border: 1px solid transparent; border-bottom-width: 2px; border-radius: 4px; padding: 5px 11px;
}}
#screen:hover {{ background: {window}; }}
#screen:checked {{ background: {tint}; border-bottom-color: {accent}; }}
#main {{ background: {accent}; color: {on_accent}; font-weight: bold; }}
#main:disabled {{ background: {line}; color: {quiet}; }}
#screen:focus, #main:focus {{ border-color: {text}; }}
QRadioButton::indicator {{
    width: 12px; height: 12px; border: 1px solid {quiet}; border-radius: 7px;
}}
QRadioButton::indicator:checked {{
    width: 6px; height: 6px; border: 4px solid {accent}; background: {card};
}}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {edge}; border-radius: 2px; background: {field};
}}
QTabBar::tab {{ padding: 5px 12px; border: none; border-bottom: 2px solid {line}; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QTabWidget::pane {{ border: none; }}
QHeaderView {{ background: {card}; }}
QHeaderView::section {{
    background: {card}; color: {quiet}; border: none; border-bottom: 1px solid {edge};
    padding: 2px 3px;
}}
QToolTip {{ background: {card}; color: {text}; border: 1px solid {edge}; padding: 3px; }}
"""


def is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def apply_theme(name: str) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    app.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))  # the title bar
    dark = schemes.get(name, app.styleHints().colorScheme()) == Qt.ColorScheme.Dark
    colors = {key: pair[dark] for key, pair in _COLORS.items()}
    style = _STYLE.format_map(colors)
    if style == app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
    palette = QPalette(QColor(colors["button"]), QColor(colors["window"]))
    for key, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], QColor(colors[key]))
    for role in _ROLES["text"]:
        palette.setColor(palette.ColorGroup.Disabled, palette.ColorRole[role], colors["off"])
    app.setPalette(palette)
    app.setStyleSheet(style)
