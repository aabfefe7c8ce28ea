<?xml version="1.0" encoding="windows-1251"?><ValCurs Date="20.12.2024" name="Foreign Currency Market">
<Valute ID="R01235"><CharCode>USD</CharCode><Nominal>1</Nominal><Name>Доллар</Name><Value>90,5000</Value><VunitRate>9,05E+01</VunitRate></Valute>
<Valute ID="R01375"><CharCode>CNY</CharCode><Nominal>10</Nominal><Name>Юаней</Name><Value>123,4500</Value></Valute>
</ValCurs>
