<?xml version="1.0" encoding="windows-1251"?><ValCurs ID="R01375" DateRange1="19.12.2024" DateRange2="20.12.2024" name="Foreign Currency Market Dynamic">
<Record Date="19.12.2024" Id="R01375"><Nominal>10</Nominal><Value>99,5000</Value></Record>
<Record Date="20.12.2024" Id="R01375"><Nominal>1</Nominal><Value>10,0500</Value></Record>
</ValCurs>
