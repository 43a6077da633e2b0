"""The look shared by every figure."""

from dataclasses import dataclass, replace

FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif'

# Filled, open and diamond: stability never shows by colour alone.
STABILITY_SYMBOLS = {"stable": "circle", "unstable": "circle-open", "marginal": "diamond"}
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
# For figures that are saved: black on white, and large enough to survive being shrunk to a column.
PAPER = replace(LIGHT, ink="#000000", muted="#333333", scale=1.35)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:.3g})"
