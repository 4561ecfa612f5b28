"""Small files in each provider's layout, all made up, and all holding the same few values."""

import io
import zipfile
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl

START = datetime(1998, 3, 14)
WIND = [4.0, 5.5, 7.0, 12.5]
WAVES = [0.5, 1.0, 1.5, 2.0]


def workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def zipped(**files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def rows(form, ahead=0):
    """A line for each hour from START, on a clock that is `ahead` hours before UTC."""
    return "".join(
        form.format(
            t=t, end=t.hour + 1, v=v, h=h, tenths=v * 10, kmh=v * 3.6, u=v * -0.6, n=v * 0.8
        )
        + "\n"
        for n, (v, h) in enumerate(zip(WIND, WAVES, strict=True))
        for t in [START + timedelta(hours=n + ahead)]
    )


_NDBC = " 120 {v:4.1f} 99.0 {h:5.2f}  7.00"
_NDBC_NEW = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD\n#yr  mo dy hr mn degT m/s  m/s     m   sec\n"
)
_NASA = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Hourly Data
Dates (month/day/year): 03/14/1998 through 03/14/1998 in {}
Location: Latitude  40.5   Longitude -74.2
Parameter(s):
WS50M     MERRA-2 Wind Speed at 50 Meters (m/s)
-END HEADER-
YEAR,MO,DY,HR,WD50M,WS50M
"""
_EPW = """LOCATION,Town,-,XYZ,Made up,000000,50.0,10.0,1.0,20
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,0
GROUND TEMPERATURES,0
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,"A time, a wind speed"
COMMENTS 2,
DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31
"""

# By name: the text, the format that it is recognised as, its height, and whether it has waves.
WEATHER = {
    "NDBC to 1998": (
        "YY MM DD hh WD   WSPD GST  WVHT  DPD\n" + rows("{t:%y %m %d %H}" + _NDBC),
        *("NDBC", None, True),
    ),
    "NDBC of 2000, with short rows": (
        "YYYY MM DD hh WD   WSPD GST  WVHT  DPD  TIDE\n" + rows("{t:%Y %m %d %H}" + _NDBC),
        *("NDBC", None, True),
    ),
    "NDBC of 2005": (
        "YYYY MM DD hh mm  WD  WSPD GST  WVHT   DPD\n" + rows("{t:%Y %m %d %H} 00" + _NDBC),
        *("NDBC", None, True),
    ),
    "NDBC since 2007": (_NDBC_NEW + rows("{t:%Y %m %d %H} 50" + _NDBC), "NDBC", None, True),
    "NDBC in real time": (
        _NDBC_NEW
        + "1998 03 14 03 50  MM   MM   MM    MM    MM\n"
        + "".join(rows("{t:%Y %m %d %H} 40" + _NDBC).splitlines(keepends=True)[::-1]),
        *("NDBC", None, True),
    ),
    "NDBC continuous winds": (
        "YYYY MM DD hh mm DIR  SPD GDR  GSP GTIME\n"
        + rows("{t:%Y %m %d %H} 10 120 {v} 999 99.0 9999"),
        *("NDBC", None, False),
    ),
    "WIND Toolkit": (
        "SiteID,1,Site Timezone,-7,Data Timezone,-7,Longitude,-105,Latitude,40\n"
        "Year,Month,Day,Hour,Minute,wind direction at 80m (deg),wind speed at 80m (m/s)\n"
        + rows("{t.year},{t.month},{t.day},{t.hour},30,N/A,{v}", -7),
        *("WIND Toolkit", 80, False),
    ),
    "Open-Meteo": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "54.0,7.0,0.0,7200,Europe/Berlin,GMT+2\n\n"
        "time,wind_speed_100m (km/h),wind_gusts_10m (km/h),wave_height (m),swell_wave_height (m)\n"
        + rows("{t:%Y-%m-%dT%H:%M},{kmh},99,{h},0.1", 2)
        + "\ntime,wind_speed_10m_max (km/h)\n1998-03-14,60.1\n",
        *("Open-Meteo", 100, True),
    ),
    "NASA POWER": (
        _NASA.format("UTC") + rows("{t:%Y,%m,%d,%H},10,{v}") + "1998,3,14,4,-999,-999\n",
        *("NASA POWER", 50, False),
    ),
    "NASA POWER in solar time": (
        _NASA.format("LST") + rows("{t:%Y,%m,%d,%H},10,{v}", -5),
        *("NASA POWER", 50, False),
    ),
    "ERA5": (
        "valid_time,u100,v10,v100,swh,latitude,longitude\n" + rows("{t},{u},1,{n},{h},56.5,-2.0"),
        *("ERA5", 100, True),
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n"
        + rows("        123;{t:%Y%m%d%H};   10;{v:6};  30;eor", 1),
        *("DWD", None, False),
    ),
    "DWD by ten minutes, in winter time": (
        "STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n"
        + rows("  123;{t:%Y%m%d%H}10;  1;{v:6}; 30;eor\n  123;{t:%Y%m%d%H}20;  1;-999;-999;eor", 1),
        *("DWD", None, False),
    ),
    "KNMI": (
        "SOURCE: A MADE-UP STATION\n\nYYYYMMDD  = date (YYYY=year,MM=month,DD=day)\n"
        "FH        = Hourly mean wind speed (in 0.1 m/s)\n\n"
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FF,    T\n\n"
        + rows("  999,{t:%Y%m%d},{end:5},  200,{tenths:5.0f},   99,     "),
        *("KNMI", None, False),
    ),
    "Renewables.ninja": (
        "# Renewables.ninja Wind (Point API) - 54.000, 7.000\n"
        "# Units: time in UTC, local_time in Europe/Berlin, electricity in kW, wind_speed in m/s\n"
        '# {"params": {"lat": "54", "height": "90", "raw": true}}\n'
        "time,local_time,electricity,wind_speed\n"
        + rows("{t:%Y-%m-%d %H:%M},{t:%Y-%m-%d} {end:02}:00,0.5,{v}"),
        *("Renewables.ninja", 90, False),
    ),
    "EPW": (
        _EPW + rows("{t:%Y,%m,%d},{end},60,?9?9" + ",1" * 15 + ",{v}" + ",9" * 13, 1),
        *("EPW", None, False),
    ),
    "Windographer": (
        "Created by a mast program\n\nTime stamps indicate the end of the time step.\n\n"
        "Date/Time\tSpd60mN [m/s]\tSpd60mNStd [m/s]\tDir58m\n"
        + rows("{t:%d/%m/%Y %H:%M}\t{v}\t0.5\t200", 1),
        *("table", 60, False),
    ),
    "Campbell logger": (
        '"TOA5","Mast","CR1000","1","Std","CPU:mast.CR1","1","Ten"\n'
        '"TIMESTAMP","RECORD","WS_80m_Avg","WS_80m_Max"\n'
        '"TS","RN","meters/second","meters/second"\n"","","Avg","Max"\n'
        + rows('"{t}",1,{v},"NAN"'),
        *("table", 80, False),
    ),
    "NRG logger": (
        "Site Properties\nTime Zone:\tUTC-05:00\n\nData\n"
        "Timestamp\tCh1_Anem_58.00m_E_Avg_m/s\tCh1_Anem_58.00m_E_SD_m/s\tCh13_Vane_57.00m_N_Avg_Deg\n"
        + rows("{t}\t{v}\t0.4\t100", -5),
        *("table", 58, False),
    ),
    "SCADA": (
        "# Turbine: One\n# Time zone: Europe/Paris\n#\n"
        '# Date and time,Wind speed (m/s),"Wind speed, Maximum (m/s)",Power (kW)\n'
        + rows("{t},{v},20,NaN", 1),
        *("table", None, False),
    ),
}
SRW = (
    "1,city??,ST,country??,{year},40.0,-105.0,1600,1,8760\nMade up\n"
    "Speed,Direction,Temperature,Pressure,Speed\nm/s,Degrees,C,atm,m/s\n100,100,100,100,80\n"
)

# Five hours of prices through the night on which the clocks went back.
PRICES = [31.5, -4.25, 1020.75, 0.5, 18.0]
IN_EUROPE, IN_TEXAS = datetime(2021, 10, 30, 23), datetime(2021, 11, 7, 5)


def priced(form, start=IN_EUROPE, zone="Europe/Berlin", minutes=(0,), backwards=False):
    lines = []
    for n, price in enumerate(PRICES):
        for minute in minutes:
            utc = (start + timedelta(hours=n, minutes=minute)).replace(tzinfo=ZoneInfo("UTC"))
            t, p = utc.astimezone(ZoneInfo(zone)), price + minute - sum(minutes) / len(minutes)
            german = f"{p:_.2f}".replace(".", ",").replace("_", ".")
            fields = {"end": t.hour + 1, "again": "NY"[t.fold], "quarter": minute // 15 + 1}
            lines.append(form.format(t=t, utc=utc, p=p, german=german, **fields) + "\n")
    return "".join(lines[::-1] if backwards else lines)


_QUARTERS = (0, 15, 30, 45)
_ERCOT = priced("{t:%m/%d/%Y},{end:02}:00,{again},HB_X,{p}", IN_TEXAS, "America/Chicago")
_ERCOT = [line.replace("HB_X", hub).split(",") for line in _ERCOT.split() for hub in ("A", "HB_X")]
_ERCOT_HEADER = ["Delivery Date", "Hour Ending", "Repeated Hour Flag", "Settlement Point"]
_ERCOT_HEADER.append("Settlement Point Price")

# By name: the content, the zone to ask for, and the first hour in UTC.
MARKETS = {
    "SMARD": (
        "Datum von;Datum bis;Belgien [€/MWh] Originalauflösungen;"
        "Dänemark 1 [€/MWh] Originalauflösungen\n"
        + priced("{t:%d.%m.%Y %H:%M};{t:%d.%m.%Y} {end:02}:00;-;{german}"),
        *("DK1", IN_EUROPE),
    ),
    "SMARD in English": (
        "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions;France [€/MWh]\n"
        + priced("{t:%b %d, %Y %I:%M %p};-;{p:,.2f};1.00", minutes=_QUARTERS),
        *("germany/luxembourg", IN_EUROPE),
    ),
    "SMARD of old": (
        "Datum;Anfang;Ende;Polen [€/MWh];Ungarn [€/MWh]\n"
        + priced("{t:%d.%m.%Y;%H:%M};{end:02}:00;{german};1,00"),
        *("Polen", IN_EUROPE),
    ),
    "ERCOT day ahead": (
        workbook([_ERCOT_HEADER, *_ERCOT[:4]], [_ERCOT_HEADER, *_ERCOT[4:]], []),
        *("hb_x", IN_TEXAS),
    ),
    "ERCOT real time": (
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
        "SettlementPointPrice,DSTFlag\n"
        + "".join(
            priced(form, IN_TEXAS, "America/Chicago", _QUARTERS)
            for kind in ("LZ,{p}", "LZEW,7")
            for form in ["{t:%m/%d/%Y},{end},{quarter},LZ_X," + kind + ",{again}"]
        ),
        *("LZ_X", IN_TEXAS),
    ),
    "ENTSO-E of old": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"\n'
        + priced('"{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y} {end:02}:00","{p}","EUR"')
        + '"31.10.2021 05:00 - 31.10.2021 06:00","-",""\n',
        *("DE-LU", IN_EUROPE),
    ),
    "ENTSO-E": (
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Period (CET/CEST),"
        "Intraday Price (EUR/MWh)\n"
        + "".join(
            priced("{t:%d/%m/%Y %H:%M:%S (%Z)} - {t:%d/%m/%Y %H:%M:%S (%Z)},BZN|AT," + rest)
            for rest in ("Sequence 1,{p},,", "Sequence 2,7,,")
        ),
        *("AT", IN_EUROPE),
    ),
    "Nord Pool": (
        "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)\n"
        + priced("{t:%d.%m.%Y %H:%M:%S};{t:%d.%m.%Y %H:%M:%S};{p};7", minutes=_QUARTERS),
        *("SE3", IN_EUROPE),
    ),
    "Nord Pool's workbook": (
        workbook(
            [
                ["Delivery Start (CET)", "Delivery End (CET)", "NO1", "NO2"],
                ["", "", "Price (EUR)", "Price (EUR)"],
                *(line.split(";") for line in priced("{t:%d.%m.%Y %T};;7;{p}").splitlines()),
            ]
        ),
        *("NO2", IN_EUROPE),
    ),
    "Nord Pool's Elspot": (
        "Elspot Prices in EUR/MWh;;;;\nData was last updated 31-12-2021;;;;\n;Hours;SYS;DK1;Oslo\n"
        + priced("{t:%d-%m-%Y;%H}\xa0-\xa0{end:02};7,00;7,00;{german}"),
        *("Oslo", IN_EUROPE),
    ),
    "Nord Pool's Elspot as a web page": (
        "<html><body><table><thead><tr><td>Elspot Prices in EUR/MWh</td></tr>\n"
        "<tr><td></td><td>Hours</td><td>SYS</td><td>FI</td></tr></thead>"
        + priced(
            "<tr>\n<td>{t:%d-%m-%Y}</td><td>{t:%H}&nbsp;-&nbsp;{end:02}</td><td>7,00</td>"
            '<td style="text-align:right;">{german}</td></tr>'
        )
        + "</table></body></html>",
        *("FI", IN_EUROPE),
    ),
    "Energinet": (
        "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR\n"
        + "".join(
            priced("{utc:%F %H:%M};{t:%F %H:%M};" + rest, backwards=True)
            for rest in ("DK1;7,000000;7,000000", "DK2;7,000000;{german}0000")
        ),
        *("DK2", IN_EUROPE),
    ),
    "Energinet by quarters, in local time alone": (
        "TimeDK;PriceArea;DayAheadPriceEUR;DayAheadPriceDKK\n"
        + priced("{t:%FT%T};DK1;{german};7,00", minutes=_QUARTERS, backwards=True),
        *(None, IN_EUROPE),
    ),
    "a plain table": ("time,price\n,€/MWh\n" + priced("{t:%FT%T%z},{p}"), None, IN_EUROPE),
}
