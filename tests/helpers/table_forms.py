"""One small table of failures, in each form that people save one in."""

import gzip
import io

import pandas as pd
from downloads import workbook, zipped

ROWS = "T1,1200.5,failed\nT2,800,running\nT3,64.25,failed\n"
PLAIN = "Unit,Hours,Event\n" + ROWS
FRAME = pd.read_csv(io.StringIO(PLAIN))
HEADER, *RECORDS = [list(FRAME), *FRAME.to_numpy().tolist()]
FORMS = {
    "plain": PLAIN,
    "no last line end": PLAIN.strip(),
    "utf-16": PLAIN.encode("utf-16"),
    "title": "Gearbox failures, north site\n\n" + PLAIN,
    "padded title": "Gearbox failures,,\n,,\n" + PLAIN,
    "preamble": "Site,Mesa\nTurbines,12\nExported,2024-01-31\n" + PLAIN,
    "units": "Unit,Hours,Event\n-,h,-\n" + ROWS,
    "commented header": "# " + PLAIN,
    "semicolons": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "spaces": "A list of failures\n" + PLAIN.replace(",", "   "),
    "spaces and commas": PLAIN.replace(",", " ").replace(".", ","),
    "quoted": FRAME.to_csv(index=False, quoting=1),
    "index": FRAME.to_csv(),
    "total": PLAIN + "Total,2064.75,\nExported by the asset system\n",
    "header again": PLAIN.replace("T3", "Unit,Hours,Event\nT3"),
    "gzip": gzip.compress(PLAIN.encode()),
    "zip": zipped(records=PLAIN, readme="See the table"),
    "workbook": workbook([["Failures"], [], HEADER, *RECORDS[:2]], [HEADER, RECORDS[2]]),
    "sheets in another order": workbook([HEADER, *RECORDS[:2]], [HEADER[::-1], RECORDS[2][::-1]]),
    "dashes for units": "Unit,Hours,Event\n,-,\n" + ROWS + "END\n",
    "parquet": FRAME.to_parquet(),
}
