-- Size columns by their content, and let a wide table scroll inside the page.
function Table(tbl)
  for index, spec in ipairs(tbl.colspecs) do
    tbl.colspecs[index] = { spec[1] }
  end
  return pandoc.Div(tbl, { class = "table-scroll" })
end
