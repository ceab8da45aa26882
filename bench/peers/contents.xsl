<!-- The twin of testdata/queries/contents.mtran, for headings that are siblings. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:key name="under" match="h2" use="generate-id(preceding-sibling::h1[1])"/>
  <xsl:key name="under" match="h3" use="generate-id(preceding-sibling::h2[1])"/>
  <xsl:template match="/"><ul><xsl:apply-templates select="//h1"/></ul></xsl:template>
  <xsl:template match="h1|h2">
    <li><xsl:copy-of select="@*|node()"/><ul><xsl:apply-templates select="key('under', generate-id())"/></ul></li>
  </xsl:template>
  <xsl:template match="h3"><li><xsl:copy-of select="@*|node()"/></li></xsl:template>
</xsl:stylesheet>
