-- Size columns by their content, and let a wide table scroll beneath a caption that stays put.

local LONGEST_UNWRAPPED = 24

function Table(tbl)
  for index, spec in ipairs(tbl.colspecs) do
    tbl.colspecs[index] = { spec[1] }
  end
  for _, body in ipairs(tbl.bodies) do
    for _, row in ipairs(body.body) do
      for _, cell in ipairs(row.cells) do
        if utf8.len(pandoc.utils.stringify(cell.contents)) > LONGEST_UNWRAPPED then
          cell.classes:insert("prose")
        end
      end
    end
  end
  local caption = pandoc.Div(tbl.caption.long, { class = "table-title" })
  tbl.caption.long = {}
  return { caption, pandoc.Div(tbl, { class = "table-scroll" }) }
end
