"""The first screen: the rivers in the folder, and ways to add one."""

from htmltools import Tag, TagChild, tags

from aafms.app.examples import add_examples
from aafms.app.opened import has_daily_data
from aafms.app.parts import forms, messages
from aafms.app.visit import Fields, Visit


def show(visit: Visit) -> TagChild:
    """A card for each record, or with none a welcome."""
    new = messages.link_button("Set up a new river", visit.link("new", record=""), main=True)
    if names := visit.workspace.names():
        lead = "Each morning: add the day's figures, read the forecast, then plan and announce."
        cards = tags.div([_card(visit, name) for name in names], class_="rivers")
        return [messages.heading("Rivers", lead), cards, forms.row(new)]

    async def add(_: Fields) -> None:
        add_examples(visit.workspace)
        await visit.go_to("start")

    examples = forms.form("examples", forms.button("Add the two examples"))
    return [
        messages.heading("Welcome", f"There are no rivers in {visit.workspace.folder} yet."),
        tags.div(
            messages.card(
                "Start with your own river",
                tags.p(
                    "Give it a name, then drop in a spreadsheet of daily counts or test-fishery "
                    "catches. Past seasons make the forecast better."
                ),
                new,
            ),
            messages.card(
                "Or try it first",
                tags.p(
                    "The examples are Bristol Bay in 1975-77, and a simulated bay with five "
                    "districts and a season under way, on which every screen can be tried."
                ),
                examples,
                visit.on("examples", add),
            ),
            class_="rivers",
        ),
    ]


def _card(visit: Visit, name: str) -> Tag:
    folder = visit.workspace.folder / name
    steps = {"data": "Add data", "forecast": "Forecast", "plan": "Plan"}
    has_data = has_daily_data(folder)
    links = [
        messages.link_button(label, visit.link(screen, record=name))
        for screen, label in steps.items()
        if has_data or screen == "data"
    ]
    about = f"In the folder {folder.resolve().name}." + ("" if has_data else " It has no data yet.")
    title = visit.workspace.title(name)
    return messages.card(title, messages.caption(about), forms.row(*links))
