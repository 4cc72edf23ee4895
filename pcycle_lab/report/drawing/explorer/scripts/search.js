// Finding nodes by part of their name, whatever its case and accents.

// Unicode does not take these apart into a plain letter and an accent.
const OWN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };
const UMLAUTS = { ä: "ae", ö: "oe", ü: "ue", ø: "oe", å: "aa" };

/** Both ways to write a text in plain small letters: "Köln" gives "koln" and "koeln". */
function spellings(text) {
  const letters = [...text.trim().toLowerCase().normalize("NFC")];
  return [OWN_LETTERS, { ...OWN_LETTERS, ...UMLAUTS }].map((plain) => {
    const written = letters.map((letter) => plain[letter] ?? letter).join("");
    return written.normalize("NFKD").replace(/\p{Mark}/gu, "");
  });
}

const nodeSpellings = design.nodes.map(({ name }) => spellings(name));

/**
 * The nodes whose names hold `text`, as the set `all`. Those whose whole name it is are the
 * `best`, and without any such, all are. Returns null if nothing is typed.
 */
function findNodes(text) {
  if (!text.trim()) return null;
  const wanted = spellings(text);
  const where = (fits) =>
    [...design.nodes.keys()].filter((node) =>
      nodeSpellings[node].some((name, way) => fits(name, wanted[way])),
    );
  const all = where((name, part) => name.includes(part));
  const whole = where((name, part) => name === part);
  return { all: new Set(all), best: whole.length ? whole : all };
}

/** A field that calls `search` with its text. Escape empties it, which not every browser does. */
function searchField(attributes, search) {
  const keydown = ({ key }) => {
    if (key !== "Escape") return;
    field.value = "";
    search("");
  };
  const usual = { type: "search", autocomplete: "off", "aria-label": attributes.placeholder };
  const input = () => search(field.value);
  const field = html("input", { ...usual, ...attributes, input, keydown });
  return field;
}
