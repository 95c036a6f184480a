"""The words that part lists use: one table a language, from a kind of word to its spellings.

Case, accents, spaces and punctuation never matter, so `part_id` also stands for "Part ID" and "PartId".
Most kinds are fields. One that ends in "?" holds second choices, used only where the file has no first choice.

    finished, raw, filler   may stand beside a size word
    count, things           may stand beside a quantity word, as in "Total qty" and "Door count"
    amount                  a quantity or a price: its values decide
    number                  a quantity or a numbering: its values decide
    numbering               a quantity only before things, as in "No. of doors"
    no_count                heads a column of small numbers that is no quantity
    stock                   heads a table of boards or totals
"""
