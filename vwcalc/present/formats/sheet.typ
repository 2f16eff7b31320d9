// How a sheet is set on A4. `typst.py` appends the calls, in which all of the user's text is in strings.

#let ink = rgb("#1c2128")
#let grey = rgb("#565e6a")
#let blue = rgb("#1f5fa8")
#let green = rgb("#19692c")
#let red = rgb("#b3261e")
#let amber = rgb("#b26a00")
#let hairline = 0.4pt + rgb("#b4bac4")
#let room = 180mm
#let sans(size, ..style, body) = text(font: "DejaVu Sans", size: size, ..style, body)
#let wrap = math.class("binary", "")
#let tall(formula) = text(top-edge: "bounds", bottom-edge: "bounds", formula)
#let breadth(body) = measure(body).width
#let widest(bodies) = calc.max(0pt, ..bodies.map(breadth))

#let title-block(rows) = {
  set par(leading: 0.4em)
  let field((label, value, _)) = stack(spacing: 3pt, sans(5pt, fill: grey, upper(label)), sans(7.5pt, value + " "))
  stack(..rows.map(fields => table(
    columns: fields.map(array.last), stroke: 0.5pt + ink, inset: (x: 4pt, top: 3pt, bottom: 4pt), align: top,
    ..fields.map(field),
  )))
}

#let sheet(name, fields, stamp, body) = {
  set document(title: name, date: none)
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, fill: ink, lang: "en", hyphenate: false,
    ligatures: false, number-type: "lining", number-width: "tabular", overhang: false)
  set par(leading: 0.5em, spacing: 0.7em)
  set block(spacing: 0.7em)
  set super(typographic: false, size: 0.7em, baseline: -0.35em)
  show math.equation: set text(size: 0.95em)
  show heading: set text(font: "DejaVu Sans", size: 8pt)
  show heading: set block(above: 10pt, below: 5pt)
  show heading.where(level: 1): set text(size: 9.5pt, fill: blue)
  show heading.where(level: 1): set block(above: 13pt, below: 6pt)
  show heading.where(level: 1): it => block(width: 100%, stroke: (bottom: 0.6pt + blue), inset: (bottom: 3pt), sticky: true, it.body)
  let foot = context sans(6.5pt, fill: grey, grid(
    columns: (1fr, auto), stroke: (top: hairline), inset: (top: 4pt),
    stamp, [page #here().page() of #counter(page).final().first()],
  ))
  context {
    let head = if fields != () { title-block(fields) }
    let top = if head == none { 14mm } else { 10mm + measure(head, width: room).height + 4mm }
    set page(paper: "a4", margin: (left: 18mm, right: 12mm, top: top, bottom: 16mm),
      header: head, header-ascent: 4mm, footer: foot, footer-descent: 3mm)
    body
  }
}

#let opening(name, facts) = block(below: 9pt, {
  sans(14pt, weight: "bold", name)
  if facts != "" { block(above: 7pt, sans(7pt, fill: grey, facts)) }
})

#let barred(colour, body) = block(width: 100%, fill: colour.lighten(92%), stroke: (left: 2pt + colour),
  inset: (left: 7pt, right: 4pt, y: 4pt), body)
#let marked(colour, mark, body) = grid(columns: (1.5em, 1fr), sans(8.5pt, fill: colour, mark), text(fill: colour, body))
#let roles = (
  text: par,
  answer: body => barred(blue, strong(body)),
  warning: body => barred(amber, body),
  formula: body => pad(left: 1.5em, par(hanging-indent: 1.5em, body)),
  remark: body => par(text(size: 8.5pt, fill: grey, body)),
  pass: body => marked(green, "✓", body),
  fail: body => marked(red, "✗", strong(body)),
)
#let paragraph(role, body) = roles.at(role, default: par)(body)

// The labels take up to a fifth of the width, or more if the equations do not need it.
#let worked(..lines) = layout(size => {
  let (labels, chains, results) = (0, 1, 2).map(i => lines.pos().map(line => line.at(i)))
  let labels = labels.map(label => text(size: 8.5pt, fill: grey, label))
  let joined(chain, result, joint) = if result == [] { chain } else { chain + "," + joint + result }
  let wholes = chains.zip(results).map(((chain, result)) => breadth(joined(chain, result, h(0.5em))))
  let free = size.width - 2.1em.to-absolute()
  let first = calc.min(widest(labels) + 0.1pt, calc.max(0.2 * size.width, 75pt, free - calc.max(..wholes)))
  pad(left: 1em, grid(
    columns: (first, 1fr), column-gutter: if first > 1pt { 1em } else { 0pt }, row-gutter: 0.6em, align: horizon,
    ..labels.zip(chains, results, wholes).map(((label, chain, result, whole)) => (
      grid.cell(breakable: whole > 4 * room, label),
      par(hanging-indent: 1.5em, joined(chain, result, if first + whole > free + 1pt { linebreak() } else { h(0.5em) })),
    )).flatten(),
  ))
})

#let share(label, part) = box[#label#h(0.4em)#box(width: 2.6em, align(left, rect(width: part * 100%, height: 0.55em, fill: blue)))]

// Columns grow from their longest word to their longest cell, and then to their heading, for as long as there is room.
#let grown(widths, wanted, room) = {
  let more = widths.zip(wanted).map(((has, wants)) => calc.max(wants - has, 0pt))
  let part = if more.sum() > 0pt { calc.clamp((room - widths.sum()) / more.sum(), 0, 1) } else { 0 }
  widths.zip(more).map(((has, extra)) => has + part * extra)
}

// For each column, `words` has the widest pieces that cannot be broken, and `samples` the widest cells.
// Type shrinks a little to keep rows whole, and more to keep words so.
#let tabulated(caption, aligns, words, samples, head, rows, total) = {
  if caption != [] { block(sticky: true, above: 0.9em, below: 0.4em, emph(caption)) }
  set text(size: 8.5pt)
  set par(leading: 0.4em)
  context {
    let gap = if head.len() > 8 { 0.9em } else { 1.3em }.to-absolute()
    let (head, total) = (head.map(strong), total.map(strong))
    let columns = range(head.len())
    let cells = columns.map(i => widest(samples.at(i) + (total.at(i, default: []),)) + gap + 0.1pt)
    let heads = head.map(cell => breadth(cell) + gap + 0.1pt)
    let least = words.map(pieces => widest(pieces.map(strong)) + gap + 0.1pt)
    let least = columns.map(i => calc.min(least.at(i), calc.max(cells.at(i), heads.at(i))))
    let whole = columns.map(i => calc.max(least.at(i), cells.at(i)))
    let scale = calc.min(1, room / least.sum(), if room / whole.sum() > 0.85 { room / whole.sum() } else { 0.92 })
    let stages = (50pt, room).map(most => cells.map(width => calc.min(width, most))) + (heads,)
    let widths = stages.fold(least, (widths, wanted) => grown(widths, wanted, room / scale)).map(width => width * scale)
    set text(size: scale * 1em)
    let part(rows, total) = table(
      columns: widths, align: (x, y) => aligns.at(x) + if y == 0 { bottom } else { horizon },
      inset: (x: gap * scale / 2, y: 0.3em),
      stroke: (x, y) => (top: if y <= 1 or y > rows.len() { 0.5pt + ink }, bottom: if y == 0 or y >= rows.len() { 0.5pt + ink }),
      fill: (x, y) => if calc.even(y) and 0 < y and y <= rows.len() { rgb("#f3f5f8") },
      table.header(..head), ..rows.flatten(), ..total,
    )
    // A row stays on one page, unless it is so tall that its end might be lost.
    set table.cell(breakable: cells.zip(widths).any(((cell, width)) => cell > 10 * width))
    // A long, narrow table is folded into columns, unless a blank first cell stands for the one above it.
    let folds = calc.min(calc.floor((room + 2 * gap) / (widths.sum() + 2 * gap)), calc.quo(rows.len(), 6))
    let is-folded = folds > 1 and rows.len() <= 100 * folds and rows.all(row => row.first() != [])
    let parts = if is-folded { rows.chunks(calc.ceil(rows.len() / folds)) } else { (rows,) }
    block(below: 1em, breakable: parts.first().len() > 10 or whole.sum() > room, grid(
      columns: parts.len(), column-gutter: 2 * gap,
      ..parts.slice(0, -1).map(rows => part(rows, ())), part(parts.last(), total),
    ))
  }
}

#let drawing(svg, width) = image(bytes(svg), format: "svg", width: width)
#let pictured(caption, ..rows) = {
  set align(center)
  set block(breakable: false, spacing: 6pt)
  let rows = rows.pos().map(row => stack(dir: ltr, ..row))
  for row in rows.slice(0, -1) { block(row) }
  context block(below: 0.4em, width: if caption != "" { calc.max(breadth(rows.last()), 0.36 * room) } else { auto }, {
    rows.last()
    if caption != "" { block(above: 3pt, inset: (bottom: 0.4em), text(size: 8.5pt, fill: grey, emph(caption))) }
  })
}

// The sketch of a step goes to the right of its working, where that is shorter and fits well within a page.
#let step(above, beside, working) = context {
  let height(body) = measure(body, width: room).height
  let abreast = block(breakable: false, grid(columns: (1fr, auto), column-gutter: 6pt, working, beside))
  if height(abreast) < calc.min(height(above + working), 110mm) { abreast } else { above + working }
}

// As many in each row as there is room for.
#let abreast(..items) = context {
  let (gap, rows, used) = (14pt, (), room)
  for item in items.pos() {
    let width = breadth(item) + 0.1pt
    if used + gap + width > room { rows.push(()); used = -gap }
    rows.last().push((item, width))
    used += gap + width
  }
  for row in rows {
    if row.len() == 1 { row.first().first() } else {
      block(breakable: false, spacing: 1em, grid(columns: row.map(array.last), column-gutter: gap, ..row.map(array.first)))
    }
  }
}

#let listing(lines) = block(width: 100%, fill: rgb("#f6f7f9"), inset: 5pt, {
  set text(font: ("DejaVu Sans Mono", "DejaVu Sans"), size: 6.5pt)
  set par(leading: 0.45em)
  lines
})
