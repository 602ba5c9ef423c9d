"""Tables that are no lists of lives are refused by name, and their lookalikes are not."""

import io

import pandas as pd
import pytest

import lifetest as lt

CURVE, WEAR, CHART = "table of reliability", "repeated readings", "Nevada chart"
KINDS = [
    (CURVE, "Saat;Güvenilirlik / 100;0,99 / 200;0,95 / 500;0,8 / 1000;0,5"),
    (CURVE, "Month,% Failed / 1,1 / 2,3 / 6,12 / 12,40"),
    (CURVE, "Ay;Arıza oranı (%) / 1;0,5 / 3;2 / 6;7 / 12;21"),
    (CURVE, "km,Survival / 0,100% / 1000,98% / 5000,80% / 9000,41%"),
    (CURVE, "t,R(t) / 10,0.99 / 20,0.9 / 50,0.3"),
    (CURVE, "hours,percent failed / 100,10 / 200,20 / 300,30 / 400,40"),
    (CURVE, "hours,reliability,lower,upper / 100,0.99,0.9,1 / 200,0.95,0.8,1 / 500,0.5,0.3,0.9"),
    (CURVE, "lot,h,reliability / A,1,0.99 / A,2,0.9 / A,5,0.5 / B,1,0.95 / B,2,0.8 / B,5,0.3"),
    (WEAR, "Numune;Saat;Aşınma / 1;0;0 / 1;100;0,2 / 1;200;0,5 / 2;0;0 / 2;100;0,3 / 2;200;0,2"),
    (WEAR, "hours,zeta,mm / 1,a,15 / 1,b,10 / 2,a,20 / 2,b,15 / 4,a,22 / 4,b,20"),
    (WEAR, "cell,cycles,volts / A,1,4.2 / A,2,4.1 / A,5,3.7 / B,1,4.1 / B,2,3.9 / B,5,3.8"),
    (WEAR, "hours,Unit 1,Unit 2 / 0,0.1,0.12 / 100,0.3,0.25 / 200,0.45,0.4 / 300,0.7,0.6"),
    (WEAR, "Hours,Wear / 100,0.02 mm / 200,0.05 mm / 300,0.07 mm / 400,0.11 mm"),
    (CURVE, "Hours,Percent failed / 168,10 / 500,20 / 1000,30 / 2000,40"),
    (CHART, "Month,Jul,Aug,Sep,Shipped / Jun,3,3,5,100 / Jul,,2,4,140 / Aug,,,4,150"),
    (WEAR, "unit,0 h,500 h,1000 h / U1,100,98,95 / U2,100,97,93"),
    (CHART, "month,shipped,Jul,Aug,Sep / Jun,100,3,3,5 / Jul,140,,2,4 / Aug,150,,,4"),
    (CHART, "Ay;Sevk;1;2;3 / Ocak;100;3;3;5 / Şubat;140;2;4; / Mart;150;4;;"),
    (CHART, "Quantity,Feb,Mar,Apr / 100,3,3,5 / 140,-,2,4 / 150,-,-,4"),
    (CHART, "Sold,2024-02-01,2024-03-01,2024-04-01,Total / 90,3,3,5,11 / 80,0,2,4,6 / 70,0,0,4,4"),
    (CHART, "M,Sold,J,F,M,A / J,100,,3,3,5 / F,140,,,2,4 / M,150,,,,4 / Total,390,,3,5,13"),
    (CHART, "Lot,Sold,1,2,3 / a,90,1,0,2 / b,90,1,1,2 / c,90,3,1, / d,90,1,,"),
]


@pytest.mark.parametrize(("kind", "text"), KINDS)
def test_refused_by_name(heard, kind, text):
    for spelt in (text, text.upper()):
        (said,) = heard(spelt)
        assert said.startswith("Error")
        assert kind in said
    if "0 h" not in text:
        with pytest.raises(lt.LifetestError, match=kind):
            lt.repairs(io.StringIO(text.replace(" / ", "\n")))


def test_naming_columns_does_not_make_them_lives(heard):
    assert CURVE in heard(KINDS[0][1], time="Saat")[0]
    assert CHART in heard(KINDS[-1][1], time="Sold", count="1")[0]


@pytest.mark.parametrize(("third", "refused"), [(0.59, False), (0.61, True)])
def test_plotting_positions_are_within_half_a_step_of_even(heard, third, refused):
    frame = pd.DataFrame({"hours": [13, 20, 58, 71, 99], "F(t)": [0.1, 0.3, third, 0.7, 0.9]})
    assert (CURVE in "".join(heard(frame))) == refused


@pytest.mark.parametrize(
    ("units", "rises", "falls", "refused"),
    [(3, 3, 0, True), (4, 2, 0, False), (12, 3, 1, True), (30, 5, 2, False)],
)
def test_paths_at_irregular_times(heard, units, rises, falls, refused):
    """The net number of rises must be half the steps, and three times their square root."""
    path = pd.Series([0, *[1.5] * rises, *[-0.5] * falls]).cumsum()
    rows = [(f"L{u}", 100 * k + 7 * u + 1, 0.25 + x) for u in range(units) for k, x in path.items()]
    assert (WEAR in "".join(heard(pd.DataFrame(rows, columns=["lot", "hours", "mm"])))) == refused


@pytest.mark.parametrize(
    ("rows", "refused"),
    [
        ("100,0.1 / 200,0.3 / 300,0.4 / 400,0.9", True),
        ("100,0.1 / 200,0.3 / 300,0.9", False),
    ],
)
def test_a_schedule_has_four_times(heard, rows, refused):
    assert (WEAR in "".join(heard(f"hours,mm / {rows}"))) == refused


@pytest.mark.parametrize(
    "text",
    [
        "lot,hours,mm / A,1,0.5 / A,2,0.9 / B,1,0.7 / B,2,0.6",
        "hours,status,reliability / 100,F,0.9 / 200,S,0.9 / 500,F,0.4",
        "time,a,b,c,d / 9,3,0,2,1 / 40,0,2,0,3 / 77,0,0,3,0",
        "lot,cycles,MPa / A,10,300.5 / A,90,250 / A,400,200 / B,30,300 / B,70,240 / B,900,190",
    ],
)
def test_lookalikes_are_lives(heard, text):
    assert not "".join(heard(text)).startswith("Error")


@pytest.mark.parametrize("heading", ["cost", "repair number"])
def test_the_costs_and_numbers_of_repairs_are_no_readings(heading):
    values = [1.5, 2.5, 3.5] if heading == "cost" else [1, 2, 3]
    frame = pd.DataFrame({"unit": list("AAABBB"), "months": [1, 2, 5] * 2, heading: values * 2})
    with pytest.warns(lt.LifetestWarning, match="no row ends"):
        assert lt.repairs(frame).failures == 6


@pytest.mark.parametrize(("last", "refused"), [(8, True), (9, False)])
def test_whole_numbers_are_readings_only_where_each_time_has_two_rows(heard, last, refused):
    hours = [1, 2, 3, 4] * 2 + [5, 6, 7, 8, 5, 6, 7, last]
    frame = pd.DataFrame({"lot": sorted("ABCD" * 4), "hours": hours, "mm": [10, 13, 17, 22] * 4})
    assert (WEAR in "".join(heard(frame))) == refused
