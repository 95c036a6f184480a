"""The words that part lists use: one table a language, from a kind of word to its spellings.

Case, accents, spaces and punctuation never matter, so `part_id` also stands for "Part ID" and "PartId".
Most kinds are fields. One that ends in "?" holds second choices, used only where the file has no first choice.

    finished, raw, filler   may stand beside a size word
    count, things           may stand beside a quantity word, as in "Total qty" and "Door count"
    amount                  a quantity or a price: its values decide
    number                  a quantity or a numbering: its values decide
    numbering               a quantity only before things, as in "No. of doors"
    naming                  may stand beside an order word, as in "Job ref"
    colour_filler           may stand beside a colour word, as in "RAL code"
    promise, date           together they head a due date, as in "Date required" and "Need by"
    customer                names the order on an order form that gives it no other name
    coats                   heads a number of coats or of sides, which only the shop file can give
    no_count                heads a column of small numbers that is no quantity
    stock                   heads a table of boards or totals
"""
