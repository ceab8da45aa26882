<!-- The twin of testdata/queries/mathml.mtran. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:template match="/"><mrow><xsl:apply-templates/></mrow></xsl:template>
  <xsl:template match="*"><xsl:copy><xsl:apply-templates/></xsl:copy></xsl:template>
  <xsl:template match="cn"><mn><xsl:copy-of select="node()"/></mn></xsl:template>
  <xsl:template match="apply">
    <xsl:choose>
      <xsl:when test="plus and parent::apply/times"><mo>(</mo><xsl:apply-templates select="*[1]"/><mo>)</mo></xsl:when>
      <xsl:otherwise><xsl:apply-templates select="*[1]"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
  <xsl:template match="plus">
    <xsl:for-each select="following-sibling::*"><xsl:if test="position() > 1"><mo>+</mo></xsl:if><xsl:apply-templates select="."/></xsl:for-each>
  </xsl:template>
  <xsl:template match="times">
    <xsl:for-each select="following-sibling::*"><xsl:if test="position() > 1"><mo>*</mo></xsl:if><xsl:apply-templates select="."/></xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
