<?xml version="1.0" encoding="UTF-8"?>
<library>
  <shelf topic="trees">
    <book id="b1" lang="en">
      <title>A Walk in the Forest</title>
      <price>8.50</price>
    </book>
    <book id="b2" lang="de">
      <title>Hecken &amp; Bäume</title>
      <price>24</price>
    </book>
    <note>Signed copy</note>
  </shelf>
  <shelf topic="rivers">
    <book id="b3" lang="en">
      <title>Down the <em>Stream</em></title>
      <price>9</price>
    </book>
  </shelf>
</library>
