<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xml:lang="en">
  <siteinfo><dbname>samplewiki</dbname></siteinfo>
  <page>
    <title>Oak</title><ns>0</ns><id>11</id>
    <revision><id>101</id><timestamp>2023-04-01T09:00:00Z</timestamp><text bytes="14">An oak is big.</text></revision>
    <revision><id>105</id><timestamp>2024-02-11T17:30:00Z</timestamp><text bytes="38">An oak is a [[tree]] that bears acorns.</text></revision>
  </page>
  <page>
    <title>Quercus</title><ns>0</ns><id>12</id><redirect title="Oak"/>
    <revision><id>102</id><timestamp>2023-04-02T10:00:00Z</timestamp><text bytes="17">#REDIRECT [[Oak]]</text></revision>
  </page>
  <page>
    <title>Talk:Oak</title><ns>1</ns><id>13</id>
    <revision><id>103</id><timestamp>2024-05-06T08:15:00Z</timestamp><text bytes="25">Should "Acorn" move here?</text></revision>
  </page>
</mediawiki>
