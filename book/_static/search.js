// Ranks the book's passages for the query in the address, and lists them with excerpts.
// PASSAGES is written by hotr_book/passages.py. Stemmer and stopwords are Sphinx's.
"use strict";
{
  // What a word of the query is worth, by where a passage has it. In the text it is worth less than 4.
  const WEIGHTS = { title: 12, heading: 6, defines: 5 };
  // What it adds to have a phrase or an option letter for letter: in the title, heading, terms or text.
  const AS_TYPED = [40, 40, 25, 15];
  const PASSAGES_A_PAGE = 2;
  const EXCERPT = { before: 70, length: 240 }; // characters
  const WORD = /[\p{L}\p{N}]+/gu;

  const stemmer = new Stemmer();
  const knownStems = new Map();

  function stem(word) {
    if (!knownStems.has(word)) knownStems.set(word, stemmer.stemWord(word.toLowerCase()));
    return knownStems.get(word);
  }

  function stems(text) {
    return (text.match(WORD) ?? []).map(stem);
  }

  /** A word matches by its stem, or a longer one by its start: "superharm" finds "superharmonic". */
  function matches(found, wanted) {
    return found === wanted || (wanted.length > 3 && found.startsWith(wanted));
  }

  /** The stems to look for, and a pattern for the query as it was typed, if stems would lose some of it. */
  function parsed(typed) {
    const words = typed.toLowerCase().match(WORD) ?? [];
    const telling = words.filter((word) => !stopwords.includes(word));
    // A phone's keyboard turns two hyphens into a dash.
    const phrase = typed.replaceAll('"', "").replace(/^[–—]/, "--").replace(/\s+/g, " ").trim();
    const caseMatters = /\p{Lu}\p{Lu}\p{Ll}/u.test(phrase); // HOTr is not the command hotr
    const pattern = new RegExp(phrase.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"), caseMatters ? "" : "i");
    const isPlainWord = phrase.toLowerCase() === words[0] && !caseMatters;
    return { stems: (telling.length ? telling : words).map(stem), asTyped: isPlainWord ? null : pattern };
  }

  /** Zero unless the passage has every word of the query. */
  function score(passage, query) {
    const title = passage.opens ? `${passage.page} ${passage.name}` : "";
    const fields = { title: stems(title), heading: stems(passage.heading), defines: stems(passage.defines) };
    const text = stems(passage.text);
    let total = 0;
    for (const wanted of query.stems) {
      const count = (words) => words.filter((word) => matches(word, wanted)).length;
      let worth = (4 * count(text)) / (count(text) + 2);
      for (const [field, words] of Object.entries(fields)) {
        // The fewer other words stand beside it, the more the passage is about this one.
        if (count(words)) worth += WEIGHTS[field] * (0.75 + 0.25 * (count(words) / words.length));
      }
      if (!worth) return 0;
      total += worth / query.stems.length;
    }
    const places = [title, passage.heading, passage.defines, passage.text];
    const asTyped = places.map((place) => query.asTyped?.test(place));
    return total + (asTyped.includes(true) ? AS_TYPED[asTyped.indexOf(true)] : 0);
  }

  function ranked(query) {
    const scored = PASSAGES.map((passage) => ({ ...passage, score: score(passage, query) }));
    const shown = new Map();
    return scored
      .filter((passage) => passage.score > 0)
      .sort((a, b) => b.score - a.score)
      .filter(({ page }) => shown.set(page, (shown.get(page) ?? 0) + 1).get(page) <= PASSAGES_A_PAGE);
  }

  function element(tag, properties) {
    return Object.assign(document.createElement(tag), properties);
  }

  /** The text round the first match, or its start if the heading matches, with the query's words marked. */
  function excerpt({ heading, text }, query) {
    const isWanted = (word) => query.stems.some((wanted) => matches(stem(word), wanted));
    const typedAt = query.asTyped ? text.search(query.asTyped) : -1;
    const wordAt = [...text.matchAll(WORD)].find(([word]) => isWanted(word))?.index ?? 0;
    const at = query.asTyped?.test(heading) ? 0 : typedAt >= 0 ? typedAt : wordAt;
    const start = at > EXCERPT.before ? text.lastIndexOf(" ", at - EXCERPT.before) + 1 : 0;
    const end = `${text} `.indexOf(" ", Math.min(start + EXCERPT.length, text.length));
    const cut = (start ? "… " : "") + text.slice(start, end) + (end < text.length ? " …" : "");
    const paragraph = element("p", { className: "context" });
    for (const piece of cut.split(new RegExp(`(${WORD.source})`, "u"))) {
      paragraph.append(isWanted(piece) ? element("mark", { textContent: piece }) : piece);
    }
    return paragraph;
  }

  function show(typed) {
    for (const field of document.querySelectorAll("input[name=q]")) field.value = typed;
    const query = parsed(typed);
    const found = ranked(query);
    document.querySelector("#search-results .search-summary").textContent = found.length
      ? `${found.length} ${found.length > 1 ? "passages" : "passage"}, the best match first.`
      : "No section of the book has all of these words. Try fewer, or check their spelling.";
    for (const passage of found) {
      const title = passage.opens ? passage.page : `${passage.page} › ${passage.heading}`;
      const item = element("li");
      item.append(element("a", { href: passage.address, textContent: title }), excerpt(passage, query));
      document.querySelector("#search-results ul").append(item);
    }
  }

  const typed = new URLSearchParams(location.search).get("q")?.trim();
  if (typed) show(typed);
  else document.querySelector(".bd-search-container input").focus();
}
