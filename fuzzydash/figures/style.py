"""The look shared by every figure."""

from dataclasses import dataclass, replace

FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif'

# Filled, open and diamond: stability never shows by colour alone.
STABILITY_SYMBOLS = {"stable": "circle", "unstable": "circle-open", "marginal": "diamond"}
VERDICT_NAMES = {"stable": "stable", "unstable": "unstable", "marginal": "borderline"}
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


@dataclass(frozen=True)
class Style:
    paper: str
    ink: str
    muted: str
    grid: str
    danger: str
    accent: str
    palette: tuple[str, ...]
    scale: float = 1.0  # of type and lines
    width: int = 0  # of a saved picture, in pixels of 1/96 inch; a plot on the page has any width

    @property
    def is_narrow(self) -> bool:
        """Whether panels are known to have too little room side by side."""
        return 0 < self.width < 400

    def at_most(self, scale: float) -> "Style":
        """For a figure too crowded for large type."""
        return replace(self, scale=min(self.scale, max(1, scale)))

    def letters(self, usual: int) -> int:
        """How many fit where this many do at the usual size of type."""
        return int(usual / max(1, self.scale))

    def colour(self, index: int) -> str:
        return self.palette[index % len(self.palette)]


# The palettes follow Okabe and Ito's colours for colour-blind readers, adjusted for contrast with the paper.
LIGHT = Style(
    "#ffffff", "#1b2330", "#5b6675", "#e9ecf1", "#b3261e", "#5546c8",
    ("#0072b2", "#d55e00", "#008663", "#b5568c", "#a87400", "#2b93cf", "#6b5b95", "#5f6b1f"),
)  # fmt: skip
DARK = Style(
    "#191e27", "#e6eaf0", "#9ba7b7", "#2a313d", "#ff8a80", "#a79cff",
    ("#56b4e9", "#ff9247", "#35c99c", "#e392c0", "#e8c547", "#9ad6f7", "#b3a5e0", "#b5c45f"),
)  # fmt: skip
# For figures that are saved, by the columns of a journal's page that they span: 85 and 175 mm, with type of 7.4 pt.
PAPER = {
    columns: replace(LIGHT, ink="#000000", muted="#444444", scale=0.9, width=width)
    for columns, width in ((1, 321), (2, 661))
}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:.3g})"
