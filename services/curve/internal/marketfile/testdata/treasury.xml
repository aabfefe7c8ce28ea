<?xml version="1.0" encoding="utf-8" standalone="yes" ?>
<feed xmlns:d="http://schemas.microsoft.com/ado/2007/08/dataservices" xmlns:m="http://schemas.microsoft.com/ado/2007/08/dataservices/metadata" xmlns="http://www.w3.org/2005/Atom">
<title type="text">DailyTreasuryYieldCurveRateData</title>
<entry><content type="application/xml"><m:properties>
<d:NEW_DATE>2025-02-03T00:00:00</d:NEW_DATE>
<d:BC_1MONTH>4.11</d:BC_1MONTH><d:BC_1YEAR>4.21</d:BC_1YEAR><d:BC_30YEAR>4.91</d:BC_30YEAR><d:BC_30YEARDISPLAY>0.00</d:BC_30YEARDISPLAY>
</m:properties></content></entry>
<entry><content type="application/xml"><m:properties>
<d:NEW_DATE>2025-03-04T00:00:00</d:NEW_DATE>
<d:BC_1MONTH>4.10</d:BC_1MONTH><d:BC_1_5MONTH>4.15</d:BC_1_5MONTH><d:BC_1YEAR>4.20</d:BC_1YEAR><d:BC_30YEAR>4.90</d:BC_30YEAR>
</m:properties></content></entry>
</feed>
