"""What a user does on the page of a design, and what they see there."""

from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

from pcycle_lab.report import draw_design


class Page:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def open(self, design, width=1400, height=800, **failure):
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        (file,) = draw_design(design, self.folder / "design.html", **failure)
        self.browser.get(file.as_uri())

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return [text.replace("\u00a0", " ") for text in self.run(script, selector)]

    def click_text(self, selector, text):
        found = self.browser.find_elements("css selector", selector)
        found[self.texts(selector).index(text)].click()

    def actions(self):
        return ActionChains(self.browser, duration=0)

    def press(self, *keys):
        self.actions().send_keys(*keys).perform()

    def on_map(self, kind, index):
        return self.find(f'.{kind}[data-index="{index}"] .reach')

    def click_map(self, kind, index):
        self.actions().move_to_element(self.on_map(kind, index)).click().perform()

    def centre(self, node):
        box = self.on_map("node", node).rect
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def arcs(self, style):
        """The arcs of the ladder that the map draws in a style, as in "AF FE"."""
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.dataset.arc)"
        arcs = (arc.split(">") for arc in self.run(script, f"#overlay .{style}"))
        return " ".join("".join("ABCDEFG"[int(node)] for node in arc) for arc in arcs)

    def click_at(self, point):
        actions = self.actions()
        actions.w3c_actions.pointer_action.move_to_location(round(point.real), round(point.imag))
        actions.click().perform()

    def sees(self, selector):
        """Whether the middle of an element is in the window, with nothing else on top of it."""
        script = """
            const { x, y, width, height } = arguments[0].getBoundingClientRect();
            return arguments[0].contains(document.elementFromPoint(x + width / 2, y + height / 2));
        """
        return self.run(script, self.find(selector))

    def wait_until(self, condition):
        WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    @property
    def heading(self):
        return self.texts("#details h2")[0]
