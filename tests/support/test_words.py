from stablematch.support.words import counted, did_you_mean, listed, ordinal, quoted, shown


def test_numbers():
    expected = "1st 2nd 3rd 4th 11th 12th 13th 21st 102nd 111th"
    assert " ".join(map(ordinal, [1, 2, 3, 4, 11, 12, 13, 21, 102, 111])) == expected
    assert [counted(n, "seat") for n in (0, 1, 1200)] == ["0 seats", "1 seat", "1,200 seats"]


def test_lists():
    expected = ["", "A", "A and B", "A, B and C", "A, B, C and 1 more"]
    assert [listed(list("ABCD")[:n], most=3) for n in range(5)] == expected


def test_only_characters_that_act_are_escaped():
    assert shown("Zoë\u00a0李\u200d") == "Zoë\u00a0李\u200d"
    assert shown("a\x1b\x9b\u2028\u202e\ud800") == r"a\x1b\x9b\u2028\u202e\ud800"
    assert (quoted(1), quoted("1")) == ("1", '"1"')


def test_only_a_near_name_is_suggested():
    assert did_you_mean(" NORTh", ["South", "North"]) == ' Did you mean "North"?'
    assert did_you_mean("Elm", ["South", "North"]) == ""
