// Sets the book in book.json. It imports no package, and evaluates none of the book's words.
#let book = json("book.json")
#let accent = rgb("#7a1f1a")
#let grey = luma(90)

#set document(title: book.title, date: none)
#set text(font: book.fonts, size: 10pt, lang: book.language, number-type: "lining")
#set par(leading: 0.55em, spacing: 0.55em)
#set super(typographic: false, size: 0.68em)
#set sub(typographic: false, size: 0.68em)

// The fonts have no Cyrillic or Greek small capitals.
#let label-style(it) = if type(it) == str and it.contains(regex("[Ͱ-ԯ]")) { text(style: "italic", it) } else { smallcaps(it) }

#let styles = (
  "i": it => text(style: "italic", it),
  "b": it => text(weight: "bold", it),
  "u": underline,
  "x": strike,
  "^": super,
  "_": sub,
  "s": label-style,
  "d": it => underline(stroke: (dash: "dotted"), it),
  "a": it => it,
  "n": it => text(fill: accent, it),
  "A": it => text(font: book.arabic + book.fonts, top-edge: 0.72em, bottom-edge: -0.08em, it),
  "H": it => text(font: book.hebrew + book.fonts, size: 0.92em, it),
  "C": it => text(font: book.slavonic + book.fonts, size: 0.88em, top-edge: 0.78em, it),
)

#let words(spans) = for span in spans {
  if type(span) == str { span } else {
    let (body, style, target) = span
    for letter in style { body = styles.at(letter)(body) }
    if target == "" { body } else if target.starts-with("#") { link(label("no-" + target.slice(1)), body) } else {
      link(target, body)
    }
  }
}

// Running heads

// How many of the marks stand before this page.
#let count-before(marks, page) = {
  let (low, high) = (0, marks.len())
  while low < high {
    let middle = calc.quo(low + high, 2)
    if marks.at(middle).location().page() < page { low = middle + 1 } else { high = middle }
  }
  low
}

#let running-head(title, name, opens) = context {
  let (page, number) = (here().page(), counter(page).get().first())
  let marks = query(name)
  if marks.len() == 0 or (opens and marks.first().location().page() >= page) { return }
  let (first, after) = (count-before(marks, page), count-before(marks, page + 1))
  let ends = if first == after { (after - 1,) } else { (first, after - 1) }
  let range = ends.map(at => "\u{2068}" + marks.at(at).value + "\u{2069}").dedup().join(" – ")
  set text(size: 8.5pt)
  let parts = (text(number-type: "old-style", str(number)), h(1.5em), smallcaps(title), h(1fr), range)
  block(width: 100%, stroke: (bottom: 0.4pt + grey), inset: (bottom: 0.55em), {
    (if calc.even(number) { parts } else { parts.rev() }).join()
  })
}

#let card-head = context {
  let marks = query(<card>)
  let mark = marks.at(count-before(marks, here().page() + 1) - 1)
  let more = here().page() - mark.location().page()
  set text(size: 8.5pt)
  mark.value
  if more > 0 { h(1fr) + str(more + 1) }
}

// Entries

#let step = 1.9em
#let numbered(lead, body, depth: 0, above: 0.55em, width: step) = block(
  above: above,
  inset: (left: width + depth * 1.3em),
  par({
    if lead != "" { h(-width) + if lead.len() > 4 and width == step { lead + h(0.4em) } else { box(width: width, lead) } }
    body
  }),
)
#let labelled(lead, body) = if lead == "" { body } else { label-style(lead + ": ") + body }
#let anchor(number) = if book.is_whole [#metadata(none)#label("no-" + number)]

#let paragraph(layout, style, body, lead, depth, mark) = {
  if style == "line" { par(hanging-indent: 1.6em, mark + h(depth * 0.8em) + body) }
  else if style == "text" { par(labelled(lead, body)) }
  else if style == "item" { numbered(lead, body, depth: depth, above: if layout == "summary" { 0.5em } else { 0.75em }) }
  else if style == "detail" { numbered("", body, depth: depth) }
  else if style == "more" { par(h(1.2em) + body) }
  else if style == "entry" and layout == "analytical" {
    block(above: 2.6em, below: 0.9em, sticky: true, width: 100%, stroke: (top: 0.5pt + accent), inset: (top: 0.8em), {
      set par(justify: false)
      set text(size: 12.5pt, weight: "bold", hyphenate: false)
      mark + anchor(lead) + text(fill: accent, lead) + h(0.9em) + body
    })
  } else if style == "entry" {
    block(above: 1.35em, below: 0.55em, sticky: true, {
      set par(justify: false)
      set text(weight: "bold", hyphenate: false)
      mark + anchor(lead) + text(fill: accent, lead) + h(0.7em) + body
    })
  } else if style == "title" {
    if layout == "summary" { block(sticky: true, par(body)) } else {
      block(sticky: true, below: 0.7em, par(justify: false, text(size: 11.5pt, body)))
    }
  } else if style == "facts" { block(below: 0.9em, sticky: true, par(justify: false, text(fill: luma(50), body))) }
  else if style == "section" {
    block(above: 1.15em, below: 0.6em, sticky: true, text(fill: accent, size: 0.8em, tracking: 0.09em, upper(body)))
  } else if style == "part" { block(above: 1.7em, below: 0.8em, sticky: true, text(size: 11pt, weight: "bold", body)) }
  else if style == "small" { block(above: 0.6em, text(size: 8pt, fill: luma(50), par(labelled(lead, body)))) }
  else if style == "opening" { block(sticky: true, par(hanging-indent: 1.6em, mark + body)) }
  else if style == "letter" { block(above: 1.3em, below: 0.6em, sticky: true, text(size: 11pt, fill: accent, body)) }
  else if style == "listed" { numbered(lead + ".", mark + anchor(lead) + body, above: 0.9em, width: 3.2em) }
  else if style == "heading" { block(sticky: true, text(weight: "bold", body)) }
  else if style == "note" { par(text(size: 0.92em, h(1.2em) + body)) }
  else if style == "closing" { par(text(size: 0.92em, body)) }
  else if style == "card" { pagebreak(weak: true) + [#metadata(body)<card>] }
  else { panic("no style " + style) }
}

// Of a book that is set in batches, each bookmark tells its level to the program that joins them.
#let titled(level, title, shown) = {
  show heading: shown
  heading(level: level, if book.is_whole { title } else { str(level) + title })
}

#let chapter-title(title) = block(width: 100%, inset: (top: 1.6cm, bottom: 0.7cm), {
  align(center, par(justify: false, text(size: 19pt, weight: "regular", hyphenate: false, title)))
})

#let group-title(title) = block(above: 1.9em, below: 1em, sticky: true, width: 100%, {
  align(center, par(justify: false, text(size: 11pt, weight: "regular", tracking: 0.04em, hyphenate: false, smallcaps(title))))
})

#let layouts = (
  summary: (columns: 2, size: 9.3pt, justify: true),
  analytical: (columns: 1, size: 10.3pt, justify: true),
  isbd: (columns: 1, size: 10.3pt, justify: false),
  list: (columns: 1, size: 10pt, justify: false),
  index: (columns: if book.paper == "iso-b5" { 2 } else { 3 }, size: 8.5pt, justify: false),
  bibliography: (columns: 2, size: 8.8pt, justify: false),
  cards: (columns: 1, size: 9pt, justify: false),
)

#let chapter(number, title, layout, is-continued, blocks) = {
  let (columns: count, size, justify) = layouts.at(layout)
  let name = label("mark-" + str(number))
  let margin = if count == 1 { (inside: 14%, outside: 15%) } else { (inside: 10.5%, outside: 9.5%) }
  set page(columns: count, margin: (top: 9.5%, bottom: 9%, ..margin), header: running-head(title, name, not is-continued))
  set page(width: 125mm, height: 75mm, margin: (top: 11mm, bottom: 12mm, left: 14mm, right: 6mm), header: card-head) if (
    layout == "cards"
  )
  set columns(gutter: 1.7em)
  set text(size: size, hyphenate: justify)
  set par(justify: justify)
  set par(leading: 0.45em, spacing: 0.5em) if count > 1 or layout == "cards"
  if number == 0 { counter(page).update(book.first_page) }
  if not is-continued and layout != "cards" {
    place(top, scope: "parent", float: true, clearance: 0.5em, titled(1, title, chapter-title(title)))
  }
  for (style, spans, lead, depth, mark, is-right, drawing) in blocks {
    if style == "group" { titled(2, spans.first(), group-title(spans.first())) }
    else if style == "bookmark" { titled(3, spans.first(), block(sticky: true, above: 0pt, below: 0pt)) }
    else if style == "arms" {
      let shield = image(bytes(drawing), format: "svg", width: if count == 1 { 22mm } else { 17mm })
      block(above: 0.8em, breakable: false, grid(columns: 2, gutter: 0.9em, align: horizon, shield, {
        par(justify: false, labelled(lead, words(spans)))
      }))
    } else {
      set text(dir: rtl) if is-right
      set par(justify: false) if justify and spans.any(it => type(it) != str and it.last().len() > 40 and " " not in it.first())
      paragraph(layout, style, words(spans), lead, depth, if mark != "" [#metadata(mark)#name])
    }
  }
}

// The front matter

#let contents-line(level, title, page, target: none) = {
  // Not a word joiner, which the PDF would take for part of the digit, wherever that digit is copied from.
  let line = title + box(width: 1fr, inset: (x: 0.4em), repeat(gap: 0.4em, text(fill: grey, "."))) + "\u{a0}" + str(page)
  block(above: if level == 1 { 1.1em } else { 0.6em }, inset: (left: (level - 1) * 1.2em), {
    if target == none { line } else { link(target, line) }
  })
}

#set page(paper: book.paper)
#if book.has_front {
  set page(margin: (x: 17%, y: 11%), numbering: "i", footer: none)
  page(align(center, {
    v(2fr)
    par(leading: 0.45em, text(size: 26pt, book.title))
    v(1.2em)
    line(length: 22%, stroke: 0.6pt + accent)
    v(1.2em)
    text(size: 14pt, tracking: 0.05em, smallcaps(book.subtitle))
    v(4fr)
    for note in book.notes { par(text(fill: grey, note)) }
  }))
  pagebreak(to: "odd")
  chapter-title(book.contents_title)
  if book.contents != none { for line in book.contents { contents-line(..line) } } else {
    context for found in query(heading) {
      let at = found.location()
      contents-line(found.level, found.body, counter(page).at(at).first(), target: at)
    }
  }
  if book.is_whole { pagebreak(to: "odd", weak: true) }
}
#set page(numbering: "1", footer: none)
#for (number, parts) in book.chapters.enumerate() { chapter(number, ..parts) }
