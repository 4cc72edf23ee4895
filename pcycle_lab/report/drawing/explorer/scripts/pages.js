// Long lists, of which only the start is made until the reader asks for more.

const PAGE_LENGTH = 100;

class PagedList {
  /**
   * `entry` makes the child of `list` for an item. The arrow keys move between the elements that
   * `selector` finds. Put `this.more`, the button for the next page, after the list.
   */
  constructor(list, selector, entry, firstLength = PAGE_LENGTH) {
    Object.assign(this, { list, selector, entry, firstLength, items: [] });
    this.more = html("button", { class: "plain-button more", click: () => this.turnPage() });
    moveByArrows(list, selector);
  }

  show(items) {
    this.items = items;
    this.list.replaceChildren();
    // A button for the last few would take as much room as they do.
    this.extendTo(items.length <= this.firstLength + 2 ? items.length : this.firstLength);
  }

  /** Make at least `length` entries, and let Tab enter the list at the place `stop`. */
  extendTo(length, stop = 0) {
    const added = this.items.slice(this.list.children.length, length);
    filled(this.list, {}, added.map(this.entry));
    const left = this.items.length - this.list.children.length;
    this.more.hidden = !left;
    this.more.textContent =
      left > PAGE_LENGTH
        ? `Show ${PAGE_LENGTH} more of ${number(left)}`
        : `Show the other ${number(left)}`;
    const stops = [...this.list.querySelectorAll(this.selector)];
    makeTabStop(stops, stops[stop]);
  }

  turnPage() {
    const made = this.list.children.length;
    this.extendTo(made + PAGE_LENGTH, made);
    this.list.children[made].querySelector(this.selector).focus();
  }
}
