"""Reads Word files, and makes an agency's reference document as a German Word would."""

import io
import zipfile

from lxml import etree
from openxml_audit import OpenXmlValidator
from PIL import Image

from codend.reports.formats.word.markup import NAMESPACES

XMLNS = " ".join(f'xmlns:{prefix}="{url}"' for prefix, url in NAMESPACES.items())


class Docx:
    def __init__(self, path):
        self.path = path
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}

    def find(self, query, part="document"):
        return etree.fromstring(self.files[f"word/{part}.xml"]).xpath(query, namespaces=NAMESPACES)

    def texts(self, query="//w:p", part="document"):
        return [text_of(each) for each in self.find(query, part)]

    def styled(self, style):
        return self.texts(f"//w:p[w:pPr/w:pStyle/@w:val='{style}']")

    def faults(self):
        """By a port of the rules of Microsoft's Open XML SDK, which include the order of elements."""
        return [error.description for error in OpenXmlValidator().validate(self.path).errors]


def text_of(element):
    return "".join(element.xpath(".//w:t/text() | .//m:t/text()", namespaces=NAMESPACES))


def picture_bytes(size=(40, 20), kind="png", colour="red", **options):
    content = io.BytesIO()
    Image.new("RGB", size, colour).save(content, kind, **options)
    return content.getvalue()


def _links(*links):
    entries = "".join(
        f'<Relationship Id="{kind}{at}" Type="{NAMESPACES["r"]}/{kind}" Target="{target}"'
        + (' TargetMode="External"/>' if ":" in target else "/>")
        for at, (kind, target) in enumerate(links)
    )
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>'
    )


def _drawing(number, link):
    return (
        f'<w:r><w:drawing><wp:inline><wp:extent cx="400000" cy="200000"/><wp:docPr id="{number}" name="Logo"/>'
        f'<a:graphic><a:graphicData uri="{NAMESPACES["pic"]}"><pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Logo"/>'
        f"<pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip {link}/></pic:blipFill><pic:spPr/></pic:pic>"
        "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def _field(*instruction, shown):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    code = "".join(f"<w:r><w:instrText>{piece}</w:instrText></w:r>" for piece in instruction)
    return f"{begin}{code}{separate}<w:r><w:t>{shown}</w:t></w:r>{end}"


def reference_document(**replaced):
    """With a macro, an attached template, and links of each kind to places that hold the word `elsewhere`."""
    files = {
        "_rels/.rels": _links(("officeDocument", "word/document.xml")),
        "word/_rels/document.xml.rels": _links(
            ("styles", "styles.xml"),
            ("header", "header7.xml"),
            ("footer", "/word/footer7.xml"),
            ("vbaProject", "vbaProject.bin"),
            ("settings", "settings.xml"),
        ),
        "word/document.xml": f"<w:document {XMLNS}><w:body><w:p><w:r><w:t>Sample text</w:t></w:r></w:p><w:sectPr>"
        '<w:headerReference w:type="default" r:id="header1"/><w:footerReference w:type="default" r:id="footer2"/>'
        '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1417" w:right="1417" w:bottom="1134" w:left="1417"/>'
        "<w:titlePg/></w:sectPr></w:body></w:document>",
        "word/styles.xml": f'<w:styles {XMLNS}><w:style w:type="paragraph" w:default="1" w:styleId="Standard">'
        '<w:name w:val="Normal"/></w:style><w:style w:type="paragraph" w:styleId="berschrift1">'
        '<w:name w:val="heading 1"/><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr><w:outlineLvl w:val="0"/></w:pPr>'
        '<w:rPr><w:color w:val="117733"/></w:rPr></w:style></w:styles>',
        "word/settings.xml": f'<w:settings {XMLNS}><w:attachedTemplate r:id="attachedTemplate0"/></w:settings>',
        "word/_rels/settings.xml.rels": _links(("attachedTemplate", "file:///elsewhere.dotm")),
        "word/header7.xml": f"<w:hdr {XMLNS}><w:p>"
        + _drawing(1, 'r:embed="image0"')
        + _drawing(2, 'r:link="image1"')
        + '<w:hyperlink r:id="hyperlink2"><w:r><w:t>Institut</w:t></w:r></w:hyperlink>'
        + _field("INCLUDE", "TEXT elsewhere.docx", shown=", Reihe")
        + '<w:fldSimple w:instr="INCLUDEPICTURE elsewhere.png"><w:r><w:t> A</w:t></w:r></w:fldSimple></w:p></w:hdr>',
        "word/_rels/header7.xml.rels": _links(
            ("image", "media/image1.png"),
            ("image", "file:///elsewhere.png"),
            ("hyperlink", "https://elsewhere.invalid"),
        ),
        "word/footer7.xml": f"<w:ftr {XMLNS}><w:p>{_field(' PAGE ', shown='7')}</w:p></w:ftr>",
        "word/media/image1.png": picture_bytes(),
        "word/vbaProject.bin": "a macro from elsewhere",
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in (files | {f"word/{part}.xml": text for part, text in replaced.items()}).items():
            archive.writestr(name, text)
    return content.getvalue()
