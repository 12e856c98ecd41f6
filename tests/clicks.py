"""The page without a browser. It can press only what the page offers, and sends what the page's script would."""

import time
from urllib.parse import parse_qsl

import lxml.html
import msgspec
from werkzeug.datastructures import MultiDict
from werkzeug.test import Client

from hetflow.config.options import assignments_of
from hetflow.page.app import application
from hetflow.page.desk import Desk


def words(element):
    return " ".join(element.text_content().split())


class Clicks:
    def __init__(self, path=None, *assignments):
        self.desk = Desk()
        opened = path and self.desk.open_path(str(path), list(assignments))
        self.client = Client(application(self.desk))
        self.go("/review-0" if opened else "/")

    def go(self, path=None):
        return self._show(self.client.get(path or self.path))

    def _show(self, response):
        assert response.status_code == 200
        self.path, self.page = response.request.path, lxml.html.fromstring(response.text)
        return self

    def send(self, fields):
        return self._show(self.client.post(self.path, data=MultiDict(fields), follow_redirects=True))

    def __getitem__(self, name):
        return self.page.get_element_by_id(name)

    def text(self, name):
        return words(self[name])

    def press(self, name, within="/html"):
        """By id, by label, or by how its words begin."""
        found = [
            one
            for one in self.page.xpath(f"{within}//button | {within}//a[starts-with(@href, '#cells-')]")
            if name in (one.get("id"), one.get("aria-label"), words(one))
        ] or [one for one in self.page.xpath(f"{within}//button") if words(one).startswith(name)]
        assert found, f"nothing is called {name}"
        return self.click(found[0])

    def click(self, button):
        assert not button.get("aria-disabled")
        if button.tag == "a":
            return self.send({"do": "cells", "anchor": button.get("href")[1:]})
        if button.get("data-send"):
            return self.send(parse_qsl(button.get("data-send"), keep_blank_values=True))
        own = [(button.get("name"), button.get("value", ""))] if button.get("name") else []
        return self.send(next(button.iterancestors("form")).form_values() + own)

    def role(self, letter, name, outcome=None):
        self.press(f"column-{letter}")
        if outcome is not None:
            self["role-form"].inputs["part"].value = outcome
        return self.press(name, "//*[@id='role-form']")

    def choose(self, name, option):
        """In a list, by how the option's words begin; in a field, what to type."""
        field = self[name]
        if field.tag == "select":
            option = next(one.get("value") for one in field if words(one).startswith(option))
        field.value = option
        return self.send(next(field.iterancestors("form")).form_values())

    def tick(self, form, *names, button=None):
        """Just these, and send the form."""
        for label in self[form].xpath(".//label[input[@type='checkbox']]"):
            label[0].checked = words(label).rsplit(" (", 1)[0] in names
        return self.press(button) if button else self.send(self[form].form_values())

    def save(self, folder):
        if self.work.saved and not self.work.data.dropped and self.desk.project.folder == folder:
            return self.press("save").wait()
        self.press("save")["folder"].value = str(folder)
        return self.press("Save and run", "//dialog").wait()

    def wait(self):
        while self.desk.task and not self.desk.task.finished:
            time.sleep(0.02)
        return self.go() if not self.text("notice") else self

    @property
    def work(self):
        return self.desk.works[int(self.path.rpartition("-")[2])]

    @property
    def settings(self):
        return set(assignments_of(self.work.options))

    @property
    def results(self):
        return msgspec.to_builtins(self.work.outcome.whole())

    @property
    def roles(self):
        """Of the columns that have any, by letter."""
        found = {
            head.get("id").removeprefix("column-"): " + ".join(map(words, head.find_class("role")))
            for head in self["grid"].xpath(".//thead//button")
        }
        return {letter: role for letter, role in found.items() if role not in ("Not used", "Choose")}

    @property
    def aside(self):
        """The reason of each greyed row, by its number."""
        return {int(words(row[0])): words(row[1]) for row in self["grid"].find_class("aside")}

    @property
    def lit(self):
        letters = [one[0].get("id", "")[7:] if len(one) else "" for one in self["grid"].xpath(".//thead//th")]
        cells = self["grid"].find_class("lit")
        return {letters[cell.getparent().index(cell)] + words(cell.getparent()[0]) for cell in cells}
