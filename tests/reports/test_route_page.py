import json
import re
from pathlib import Path


def test_the_report_of_a_graph_without_coordinates(cli, write):
    write("a.csv", "from,to,cost,oneway\na,b,1,no\nb,b,1,no\nb,pit,1,yes\n")
    assert "needs a latitude" in cli("solve", "a.csv", "--largest-component", "--route", "a.gpx").err
    cli("solve", "a.csv", "--largest-component", "--report", "a.html")
    data = json.loads(re.search(r'application/json">(.*?)</script>', Path("a.html").read_text())[1])
    assert [link[1] for link in data["links"]] == ["repeated", "once", "unserved"]
    assert len(data["steps"]) == 3
