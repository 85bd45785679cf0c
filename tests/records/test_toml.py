import pytest

from aafms.errors import InputError
from aafms.season.settings import read_toml

TEXT = 'name = "Île Nord"\ngear_changes = [2018]\n'


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" ", "\xa0"),
        TEXT.replace("Î", "I\u0302"),
        f"```toml\n{TEXT}```",
    ],
)
def test_forms_read_alike(save, content):
    assert read_toml(save(content)) == {"name": "Île Nord", "gear_changes": [2018]}


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("name = \u201cKenai\u201d", "straight quotes"),
        ("name = Kenai", "Put text in quotes"),
        ("goal = [500,000, 900,000]", "without commas"),
        ("aim = 0,5", "decimal point"),
        ("season = [06-10, 08-06]", "month and day in quotes"),
        ("[districts.North Arm]", "name with spaces"),
        ("aim: 0.5", "equals sign"),
    ],
)
def test_a_slip_is_shown_with_its_remedy(save, line, remedy):
    with pytest.raises(InputError, match=f"line 2 is not valid TOML.*{remedy}"):
        read_toml(save(f"# settings|{line}"))
